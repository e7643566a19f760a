"""Every mutated fixture gives a result or a clear message. EPIDESK_FUZZ sets the mutations of each file."""

import gzip
import io
import os
import random
import re
import zipfile

import numpy as np
import pytest

from epidesk.core.errors import EpiDeskError
from epidesk.files.tables import Choices
from epidesk.files.tables.draft import Draft
from epidesk.files.tables.table import Table
from tests.files.tables.reading import FIXTURES

ROUNDS = int(os.environ.get("EPIDESK_FUZZ", "10"))
NOISE = (
    *b'" ; , \t \n \r \0 \xff - % 0 -5 1e999 1.234 NA Total 99999999999999999999 31/02/2021 0001-01-01'.split(b" "),
    *(
        text.encode()
        for text in ("", " ", "²", "٣", "{x}", "<b>", "=1+1", "Óbitos", "data", "2021/Mar", "domingo, 29/02")
    ),
)


def mutated(content, chance):
    for _ in range(chance.choice((1, 1, 2, 5))):
        at, size = chance.randrange(len(content) + 1), chance.choice((1, 2, 10, 200))
        word = chance.choice(list(re.finditer(rb"[\w./-]+", content)) or [re.match(b"", content)])
        content = chance.choice(
            (
                content[:at],
                content[:at] + content[at + size :],
                content[: at + size] + content[at:],
                content[:at] + chance.randbytes(size) + content[at + size :],
                content[:at] + chance.choice(NOISE) + content[at:],
                content[: word.start()] + chance.choice(NOISE) + content[word.end() :],
                content.replace(word[0], chance.choice(NOISE)),
            )
        )
    return content


def mutated_inside(content, chance):
    """A sound archive with a damaged member."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        victim = chance.choice([name for name in old.namelist() if re.search("sheet|content|Strings|workbook", name)])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), chance) if name == victim else old.read(name))
    return result.getvalue()


def originals():
    files = {path.name: path.read_bytes() for path in sorted(FIXTURES.glob("*.[cxo]*"))}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("painel.csv"), files["painel.csv"], zipfile.ZIP_DEFLATED)
    return files | {"painel.zip": packed.getvalue(), "who.csv.gz": gzip.compress(files["who.csv"], mtime=0)}


@pytest.mark.parametrize("name", originals())
@pytest.mark.filterwarnings("error")
def test_a_mutated_file_gives_a_result_or_a_message(name, tmp_path):
    original, path, choices = originals()[name], tmp_path / name, Choices(series="deaths")
    for seed in range(ROUNDS):
        chance = random.Random(f"{name} {seed}")
        path.write_bytes((mutated_inside if name.endswith(("xlsx", "ods")) and seed % 4 else mutated)(original, chance))
        try:
            table = Table(Draft([path], choices))
            data = table.read(chance.choice(table.regions.all), choices)
        except EpiDeskError as error:
            assert str(error).startswith(name), seed
            continue
        for key, series in data.series.items():
            assert len(series) and not np.isinf(series.values).any(), seed
            assert not np.isnan(series.values).any() or "missing" in " ".join(data.origins[key].repairs), seed
            assert key in ("mobility", "rt") or np.nanmin(series.values) >= 0, seed
