"""Files that are sound, and still cannot be read: other formats, and those with a password."""

import mmap
import re
import zipfile
from pathlib import Path

from fewlabels.tables.errors import TableError

_SEND = "Send plain CSV, Excel, Parquet or JSON."
_EXPORT = "Export the table as CSV, and send that."
_NOT_TABLES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!": "compressed other than by one gzip",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": "HTML or XML",
    rb"(\xef\xbb\xbf)?\s*```": "wrapped in a Markdown code fence (```)",
    rb"\{\\rtf": "an RTF document",
    rb"PARE\W": "encrypted Parquet",
}
_OTHER_TABLES = {
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\0": "Stata",
    rb"\$FL[23]@|(?s:.{40})ASCII SPSS PORT FILE": "SPSS",
    rb"\0{12}\xc2\xea\x81|HEADER RECORD\*{7}LIB|\*\*COMPRESSED\*\* ": "SAS",
    rb"RD[XAB][23]\n|[XB]\n\0\0\0[\x02\x03]": "R",
    rb"MATLAB \d\.\d MAT-file": "MATLAB",
    rb"\x89HDF\r\n|CDF[\x01\x02\x05]": "HDF5 or NetCDF",
    rb"ARROW1\0|FEA1\W": "Arrow (Feather)",
    rb"\x93NUMPY": "NumPy",
    rb"\x80[\x02-\x05]": "Python's pickle",
    rb"SQLite format 3\0": "SQLite",
    rb"\0\x01\0\0Standard (Jet|ACE) DB": "Access",
    rb"Obj\x01": "Avro",
}
_ARCHIVES = {
    "word/": "a Word document",
    "ppt/": "a PowerPoint file",
    "Index/": "an Apple Numbers or Pages file",
}


def locked() -> TableError:
    return TableError("unreadable_file", "The workbook has a password. Save a copy without one.")


def not_text() -> TableError:
    return TableError("unreadable_file", f"The file is neither text nor in a format that is read. {_SEND}")


def refuse_other_formats(head: bytes) -> None:
    for pattern, kind in _NOT_TABLES.items():
        if re.match(pattern, head):
            raise TableError("unreadable_file", f"The file is {kind}. {_SEND}")
    for pattern, program in _OTHER_TABLES.items():
        if re.match(pattern, head):
            raise TableError("unreadable_file", f"The file is in the format of {program}. {_EXPORT}")


def refuse_other_archives(archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise TableError(
            "unreadable_file", "The file is a zip archive with a password. Send the table itself."
        )
    if "META-INF/manifest.xml" in names and b"encryption-data" in _start(archive, "META-INF/manifest.xml"):
        raise locked()
    if "mimetype" in names and re.search(rb"opendocument\.(text|pres|graph)", _start(archive, "mimetype")):
        raise TableError("unreadable_file", f"The file is a document, not a spreadsheet. {_SEND}")
    if any(name == "content.xml" or name.lower().startswith("xl/") for name in names):
        return
    for folder, kind in _ARCHIVES.items():
        if any(name.startswith(folder) for name in names):
            raise TableError("unreadable_file", f"The file is {kind}. {_EXPORT}")
    raise TableError("unreadable_file", "The file is a zip archive, not a workbook. Send the table itself.")


def _start(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(2**16)


def explain_compound_file(path: Path) -> TableError | None:
    """Why a file that starts like xls did not open, where the names of its streams tell."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:

        def has(name: str) -> bool:
            return data.find(f"{name}\0".encode("utf-16-le")) >= 0

        if data[:2] == b"PK":
            return None
        # The record that follows the first of an encrypted xls.
        if has("EncryptedPackage") or re.search(
            rb"(?s)\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0", data
        ):
            return locked()
        for name, kind in (("WordDocument", "a Word document"), ("PowerPoint Document", "a PowerPoint file")):
            if has(name):
                return TableError("unreadable_file", f"The file is {kind}. {_SEND}")
    return None
