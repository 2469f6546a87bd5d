#!/usr/bin/env python3
"""Seeded corpus of valid app.bsky.feed.post records.

usage: generate.py OUT_DIR

Writes 20,000 synthetic posts to posts.jsonl and posts.cborseq (the same records as
canonical DAG-CBOR, each prefixed by a big-endian u32 length). Standard library only.
"""
import base64
import collections
import datetime
import hashlib
import json
import pathlib
import random
import struct
import sys
from typing import Any

Json = dict[str, Any]

rng = random.Random(20240229)

EN = ("the a of to and in is it you that was for on are with they be at one have this from "
      "just really people think today morning coffee actually weekend election science game "
      "photo garden reading finished absolutely wonderful don't it's I'm what? yes! lol "
      "it’s \"quoted\" 2025 because never always little thread news music").split()
PT = "não você está coração também hoje muito obrigado gente amanhã que de para com uma".split()
JA = "今日 は いい 天気 です ね 、 。 ラーメン 食べたい おはよう ございます 猫 かわいい 仕事 終わった".split()
KO = "오늘 날씨 정말 좋다 감사합니다 고양이 너무 귀여워 커피".split()
ZH = "今天 天气 很好 我们 一起 吃饭 ， 。 谢谢 朋友".split()
EMOJI = ["😂", "🔥", "❤️", "🦋", "👍🏽", "👨‍👩‍👧‍👦", "🇧🇷", "🏳️‍🌈", "✨"]  # one grapheme each
LANGS = [("en", EN, " "), ("ja", JA, ""), ("pt", PT, " "), ("ko", KO, " "), ("zh-Hans", ZH, "")]


def b32(raw: bytes) -> str:
    return base64.b32encode(raw).decode().lower().rstrip("=")


def cid(codec: int) -> str:
    return "b" + b32(bytes([1, codec, 0x12, 32]) + hashlib.sha256(rng.randbytes(8)).digest())


def did() -> str:
    return "did:plc:" + b32(rng.randbytes(15)) if rng.random() < 0.99 else "did:web:example.com"


def tid() -> str:
    n = rng.randrange(1_700_000_000_000_000, 1_770_000_000_000_000) << 10 | rng.randrange(1024)
    return "".join("234567abcdefghijklmnopqrstuvwxyz"[n >> s & 31] for s in range(60, -1, -5))


def strong_ref() -> Json:
    return {"uri": f"at://{did()}/app.bsky.feed.post/{tid()}", "cid": cid(0x71)}


def blob(mime: str, max_size: int) -> Json:
    return {"$type": "blob", "ref": {"$link": cid(0x55)}, "mimeType": mime,
            "size": rng.randrange(10_000, max_size)}


def url() -> str:
    return f"https://example.com/{rng.randrange(2020, 2027)}/" + "-".join(rng.choices(EN[:35], k=4))


def prose(words: list[str], sep: str, graphemes: int, emoji: float = 0.0) -> str:
    out: list[str] = []
    while len(out) < graphemes:
        out += [rng.choice(EMOJI)] if rng.random() < emoji else list(rng.choice(words))
        out += ["\n"] if rng.random() < 0.015 else list(sep)
    return "".join(out[:graphemes]).strip()


def aspect() -> Json:
    return {"width": rng.randrange(400, 2001), "height": rng.randrange(400, 2001)}


def images() -> Json:
    n = rng.choices([1, 2, 3, 4], [75, 12, 5, 8])[0]
    return {"$type": "app.bsky.embed.images", "images": [
        {"alt": prose(EN, " ", rng.randrange(20, 200)) if rng.random() < 0.35 else "",
         "image": blob(rng.choice(["image/jpeg"] * 4 + ["image/png"]), 1_000_000),
         "aspectRatio": aspect()} for _ in range(n)]}


def external() -> Json:
    card: Json = {"uri": url(), "title": prose(EN, " ", rng.randrange(20, 90)),
            "description": prose(EN, " ", rng.randrange(200))}
    if rng.random() < 0.85:
        card["thumb"] = blob("image/jpeg", 1_000_000)
    return {"$type": "app.bsky.embed.external", "external": card}


def video() -> Json:
    return {"$type": "app.bsky.embed.video", "video": blob("video/mp4", 50_000_000),
            "aspectRatio": aspect()}


def record() -> Json:
    return {"$type": "app.bsky.embed.record", "record": strong_ref()}


def record_with_media() -> Json:
    return {"$type": "app.bsky.embed.recordWithMedia", "record": record(),
            "media": rng.choices([images, external, video], [7, 2, 1])[0]()}


def facet_span() -> tuple[str, Json]:
    kind, word = rng.choices(["tag", "link", "mention"], [5, 3, 2])[0], rng.choice(EN[22:40])
    shown, body = {"tag": ("#" + word, {"tag": word}),
                   "link": (f"example.com/{word}...", {"uri": url()}),
                   "mention": (f"@{word}.bsky.social", {"did": did()})}[kind]
    return shown, {"$type": "app.bsky.richtext.facet#" + kind, **body}


def created_at() -> str:
    t = datetime.datetime(2025, 1, 1) + datetime.timedelta(microseconds=rng.randrange(3 * 10**13))
    spec, zone = rng.choices([("milliseconds", "Z"), ("microseconds", "+00:00"), ("seconds", "Z"),
                              ("seconds", "+09:00")], [90, 5, 3, 2])[0]
    return t.isoformat(timespec=spec) + zone


def post() -> Json:
    lang, words, sep = rng.choices(LANGS, [65, 18, 10, 4, 3])[0]
    spans = [facet_span() for _ in range(rng.choice([1, 1, 1, 2, 3]))] if rng.random() < 0.3 else []
    room = 300 - sum(len(shown) + 1 for shown, _ in spans)
    length = min(room, 1 + int(rng.lognormvariate(4.3, 0.9)))
    text, facets = prose(words, sep, length, 0.12 if rng.random() < 0.25 else 0), []
    for shown, feature in spans:
        start = len(text.encode()) + 1
        text += " " + shown
        facets.append({"index": {"byteStart": start, "byteEnd": start + len(shown)},
                       "features": [feature]})
    p: Json = {"$type": "app.bsky.feed.post", "text": text, "createdAt": created_at()}
    if facets:
        p["facets"] = facets
    if rng.random() < 0.92:
        p["langs"] = [lang] if rng.random() < 0.95 else [lang, "en-US"]
    if rng.random() < 0.45:
        root = strong_ref()
        p["reply"] = {"root": root, "parent": root if rng.random() < 0.55 else strong_ref()}
    if rng.random() < 0.35:
        p["embed"] = rng.choices([images, external, record, record_with_media, video],
                                 [42, 28, 18, 5, 7])[0]()
    if rng.random() < 0.02:
        p["labels"] = {"$type": "com.atproto.label.defs#selfLabels", "values": [{"val": "graphic-media"}]}
    if rng.random() < 0.02:
        p["tags"] = rng.sample(EN[22:40], rng.randrange(1, 5))
    if rng.random() < 0.03:
        extras: list[Json] = [{"via": "SomeClient"}, {"bridgyOriginalUrl": url()},
                              {"com.example.meta": {"version": 2, "flags": ["a", "b"]}}]
        p.update(rng.choice(extras))
    return p


def head(major: int, n: int) -> bytes:
    if n < 24:
        return bytes([major << 5 | n])
    for info, size in (24, 1), (25, 2), (26, 4), (27, 8):
        if n < 1 << 8 * size:
            return bytes([major << 5 | info]) + n.to_bytes(size, "big")
    raise ValueError(f"{n} does not fit in 64 bits")


def dag_cbor(v: Any) -> bytes:
    """Canonical DAG-CBOR of an atproto JSON value, independent of every peer."""
    if v is None or isinstance(v, bool):
        return {None: b"\xf6", True: b"\xf5", False: b"\xf4"}[v]
    if isinstance(v, int):
        return head(0, v) if v >= 0 else head(1, -1 - v)
    if isinstance(v, float):
        return b"\xfb" + struct.pack(">d", v)
    if isinstance(v, str):
        return head(3, len(v.encode())) + v.encode()
    if isinstance(v, list):
        return head(4, len(v)) + b"".join(map(dag_cbor, v))
    if list(v) == ["$link"]:
        text = v["$link"][1:].upper()
        raw = b"\0" + base64.b32decode(text + "=" * (-len(text) % 8))
        return b"\xd8\x2a" + head(2, len(raw)) + raw
    if list(v) == ["$bytes"]:
        raw = base64.b64decode(v["$bytes"] + "==")
        return head(2, len(raw)) + raw
    keys = sorted(v, key=lambda k: (len(k.encode()), k.encode()))
    return head(5, len(v)) + b"".join(dag_cbor(k) + dag_cbor(v[k]) for k in keys)


def to_json(v: Any, sort: bool = False) -> str:
    return json.dumps(v, ensure_ascii=False, separators=(",", ":"), sort_keys=sort)


if __name__ == "__main__":
    DATA = pathlib.Path(sys.argv[1])
    DATA.mkdir(parents=True, exist_ok=True)
    posts = [post() for _ in range(20_000)]
    # Sorted keys put `$type` first in every JSON object; in DAG-CBOR it often is not.
    lines = [to_json(p, sort=True).encode() for p in posts]
    blocks = [dag_cbor(p) for p in posts]
    (DATA / "posts.jsonl").write_bytes(b"\n".join(lines) + b"\n")
    (DATA / "posts.cborseq").write_bytes(b"".join(struct.pack(">I", len(b)) + b for b in blocks))
    print("mean bytes: json", sum(map(len, lines)) // len(posts), "cbor", sum(map(len, blocks)) // len(posts))
    print(dict(collections.Counter(k for p in posts for k in p)))
    print("non-ascii text", sum(not p["text"].isascii() for p in posts),
          "text > 300 bytes", sum(len(p["text"].encode()) > 300 for p in posts))
