// Calls the module of ../wasm, whose bindings are the argument.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import process from "node:process";

const wasm = createRequire(import.meta.url)(process.argv[2]);

const before = Date.now();
const post = JSON.parse(wasm.post("héllo"));
const [first, second] = [wasm.tid_micros(), wasm.tid_micros()];
const after = Date.now();

assert.equal(post.text, "héllo");
for (const time of [Date.parse(post.createdAt), first / 1000]) {
  assert.ok(before <= time && time <= after, `${time} is not from ${before} to ${after}`);
}
assert.ok(first < second);
assert.throws(() => wasm.post("a".repeat(301)), /at most 300 graphemes/);

const nested = (levels) => "[".repeat(levels) + "]".repeat(levels);
wasm.read(nested(128));
assert.throws(() => wasm.read(nested(100_000)), /limit of 128 levels/);

const chain = '{"next":'.repeat(127) + "{}" + "}".repeat(127);
assert.equal(wasm.chain(chain), chain);
