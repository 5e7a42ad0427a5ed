"""Turns the bytes of a text file into text, however it was saved."""

import codecs
import re
import unicodedata
from contextlib import suppress

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old-style or password-protected Office file",
    b"PK\x03\x04": "a zip archive or an Office file",
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "a gzip archive",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UNDECODED = re.compile("[\udc80-\udcff]")
# Western first: it wins whenever it reads as well as any other.
_ALPHABETIC_PAGES = ("cp1252", "mac_roman", "cp1250", "cp1254", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿäößáíñóúãõìòåøªº",
    "áéíóúýðþæö",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžäĺľôŕ",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıöşüâîi̇",
)
_EVERYDAY_SIGNS = "°µ²³·×€£–—‘’“”„«»…±\u00a0"
_LAST_HANGUL_ROW, _LAST_COMMON_HANZI_ROW = 0xC8, 0xD7
_KOREAN_SURNAME = re.compile(r"\b[김이박최정강조윤장임한오서신권]")
_SAMPLE = 50_000


class BadFile(ValueError):
    """A file that can't be used. The message tells whoever brought it why."""


def decode(data: bytes) -> str:
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise BadFile(f"This is {kind}, not a text file. Save it as plain text or CSV, in UTF-8.")
    text = _to_text(data)
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE])) > 1 + len(text[:_SAMPLE]) // 50:
        raise BadFile("This is not a text file. Save it as plain text or CSV, in UTF-8.")
    return tidy_text(text)


def doubt_about_letters(data: bytes) -> str:
    """A warning, for a readable file whose code page is a guess other than Windows' usual one."""
    if data.startswith(b"PK") or _declared_encoding(data):
        return ""
    if _to_text(data) in (data.decode(usual, "replace") for usual in ("utf-8", "cp1252")):
        return ""
    return (
        "The file does not say how its letters are encoded, so that was guessed. "
        "If a name looks wrong, save the file as “CSV UTF-8” or as xlsx."
    )


def tidy_text(text: str) -> str:
    """One form of newline and of accented letters, and no byte-order or end-of-file marks."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text)


def _declared_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)


def _to_text(data: bytes) -> str:
    declared = _declared_encoding(data)
    try:
        return data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise BadFile(
                f"This file starts as {declared.upper()} but is damaged at byte {error.start}. Save it again."
            ) from None
    return _from_mixture(data) or _from_code_page(data)


def _from_mixture(data: bytes) -> str | None:
    """UTF-8 with a line or two from an older editor. Read as a code page, all the rest would be garbled."""
    text = data.decode("utf-8", "surrogateescape")
    stray = _UNDECODED.subn("", text)[1]
    if len(text) - len(text.encode("ascii", "ignore")) < 2 * stray:
        return None
    return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) < max(1, len(data[:2000]) // 8) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _from_code_page(data: bytes) -> str:
    """No mark says which code page it is, so take the one in which the words look most like words."""
    for page in ("gb18030", "cp932", "cp949"):
        if "°C".encode(page) in data:
            return data.decode(page, "replace")
    readings = []
    for page in _ALPHABETIC_PAGES:
        try:
            readings.append(data.decode(page))
        except UnicodeDecodeError:
            continue
    best = min(readings, key=lambda text: _oddness(text[:_SAMPLE]))
    sample = data[:_SAMPLE]
    # Other scripts fill whole words with high bytes. Latin text has them in ones and twos.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs * 3 > len(re.findall(rb"[\x80-\xff]", sample)):
        if common := _as_common_east_asian(data):
            return common
        from charset_normalizer import from_bytes

        if guess := from_bytes(data, cp_isolation=_OTHER_PAGES).best():
            return str(guess)
    return best


def _as_common_east_asian(data: bytes) -> str | None:
    """A few names are too little for statistics, but the common syllables and hanzi lie in known rows."""
    leads = [pair[0] for pair in re.findall(rb"[\xa1-\xfe]{2}", data[:_SAMPLE]) if pair[0] >= 0xB0]
    with suppress(UnicodeDecodeError):
        if leads and max(leads) <= _LAST_HANGUL_ROW:
            korean = data.decode("euc_kr")
            # A short Chinese text may keep to those rows by chance.
            if len(leads) >= 12 or _KOREAN_SURNAME.search(korean):
                return korean
    with suppress(UnicodeDecodeError):
        if leads and sum(lead > _LAST_COMMON_HANZI_ROW for lead in leads) <= len(leads) // 10:
            return data.decode("gb2312")
    return None


def _oddness(text: str) -> int:
    odd = 0
    for word in set(re.findall(r"[A-Za-z\x80-\U0010ffff]+", text)):
        unusual = [(i, c) for i, c in enumerate(word) if not c.isascii()]
        letters = {c.lower()[0] for _, c in unusual if c.isalpha() and c != "µ"}
        odd += min(len(letters - set(alphabet)) for alphabet in _ALPHABETS)
        for index, character in unusual:
            inside = 0 < index < len(word) - 1
            if character.isalpha():
                odd += character.isupper() and word[:index][-1:].islower()
                odd += index == 0 and character.islower() and word[1:2].isupper() and character != "º"
            elif character not in _EVERYDAY_SIGNS:
                odd += 2
            elif character not in "’·²°\u00a0" and (inside or (character in "³£" and len(word) > 3)):
                odd += 1
    return odd
