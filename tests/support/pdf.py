"""The text on each page of a PDF that Chromium made. It reads no other maker's."""

import re
import unicodedata
import zlib


def pages_of(pdf):
    """Each page's text in the order of painting, without its spaces."""
    objects = {int(number): body for number, body in re.findall(rb"(?s)(\d+) 0 obj(.*?)\nendobj", pdf)}

    def stream(owner, key):
        body = objects[int(re.search(rb"/%s (\d+) 0 R" % key, owner)[1])]
        return zlib.decompressobj().decompress(body.partition(b"stream\n")[2]).decode("latin-1")

    def text(page):
        fonts = {
            name.decode(): _letters(stream(objects[int(number)], b"ToUnicode"))
            for name, number in re.findall(rb"/(F\d+) (\d+) 0 R", page)
        }
        letters, found = {}, []
        for font, codes in re.findall(r"/(F\d+) [\d.]+ Tf|<([0-9A-F]+)> Tj", stream(page, b"Contents")):
            letters = fonts.get(font, letters)
            width = len(next(iter(letters)))
            found += [letters.get(codes[at : at + width], "") for at in range(0, len(codes), width)]
        return "".join(unicodedata.normalize("NFKC", "".join(found)).split())

    return [text(body) for body in objects.values() if re.search(rb"/Type /Page\b", body)]


def _letters(table):
    singles, ranges = (
        "".join(re.findall(rf"(?s)begin{part}(.*?)end", table)) for part in ("bfchar", "bfrange")
    )
    letters = {
        code: bytes.fromhex(letter).decode("utf-16-be")
        for code, letter in re.findall(r"<(\w+)> <(\w+)>", singles)
    }
    for first, last, letter in re.findall(r"<(\w+)> <(\w+)> <(\w+)>", ranges):
        for step in range(int(last, 16) - int(first, 16) + 1):
            code = f"{int(first, 16) + step:0{len(first)}X}"
            letters[code] = chr(ord(bytes.fromhex(letter).decode("utf-16-be")) + step)
    return letters
