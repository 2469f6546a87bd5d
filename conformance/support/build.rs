//! The build script of each package that needs no more than the path of the corpus.

mod corpus;

fn main() {
    corpus::export();
}
