use lexicon_types::prelude::*;
use lexicon_types::space::Lists;

#[derive(Lexicon)]
#[lexicon(id = "com.example.thread", record, key = "tid")]
struct Thread {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.a", space)]
struct Bare;

#[derive(Lexicon)]
#[lexicon(id = "com.example.b", space, key = "any", title = "", collections(Thread, "*", Thread))]
struct Faulty;

#[derive(Lexicon)]
#[lexicon(id = "com.example.c", permission_set, permission(resource = "space", space_type = "*"))]
struct Wildcard;

#[derive(Lexicon)]
#[lexicon(id = "com.example.d", space, key = "any", collections())]
struct Empty;

#[derive(Lexicon)]
#[lexicon(id = "com.example.e", space, key = "any", collections("com.example.reply"))]
struct Single;

fn write<S: Lists<R>, R>(_: S, _: R) {}

fn main() {
    write(Empty, Thread {});
    write(Single, Thread {});
}
