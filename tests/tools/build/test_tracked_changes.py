"""Rejecting every tracked change must give the old text, and accepting them the new. Pandoc is the judge."""

import io
import random
import re
import zipfile

import pypandoc
import pytest

from smallfisheries.changes.merge import merged
from smallfisheries.changes.trees import tree_of
from smallfisheries.changes.word import word_file
from smallfisheries.render.sources import Book, Chapter

WORDS = [
    "fish",
    "*reef*",
    "**a ban**",
    "0.98,",
    "−1.8%",
    "$x_1$",
    "$y^2$",
    "`h = 1`",
    "(so)",
    "[a link](https://a.invalid)",
]


def edited(rng, items, fresh):
    kept = ([each] if rng.random() > 0.2 else [] for each in items)
    return [each for some in kept for each in some + [fresh()] * (rng.random() < 0.2)] or [fresh()]


def two_editions(seed):
    rng = random.Random(seed)

    def phrase():
        return rng.choices(WORDS, k=rng.randint(1, 8))

    def block():
        return rng.choice(["", "## ", "- ", "1. ", "> ", "|"]), [phrase() for _ in range(rng.randint(1, 3))]

    def written(blocks):
        for start, lines in blocks:
            texts = [" ".join(line) for line in lines]
            if start == "|":
                yield "| Name | Words |\n|--|--|\n" + "\n".join(f"| {len(text)} | {text} |" for text in texts)
            else:
                yield "\n".join(start + text for text in texts[: 1 if start == "## " else None])
            yield "Between."

    old = [block() for _ in range(25)]
    new = [
        (start, edited(rng, [edited(rng, line, lambda: rng.choice(WORDS)) for line in lines], phrase))
        for start, lines in edited(rng, old, block)
    ]
    return ["# Title\n\n" + "\n\n".join(written(each)) + "\n" for each in (old, new)]


def tracked(folder, old, new):
    books = [Book(folder, {}, [], "", [Chapter("a.qmd", parts=[text])], {}) for text in (old, new)]
    before, after = map(tree_of, books)
    return word_file(after | {"blocks": merged(before["blocks"], after["blocks"])}, books[1])


def read(folder, word, choice):
    (folder / "read.docx").write_bytes(word)
    text = pypandoc.convert_file(folder / "read.docx", "html", extra_args=[f"--track-changes={choice}"])
    return re.sub(r"<[^>]*>", "", text).split()


@pytest.mark.parametrize("seed", range(4))
def test_rejecting_gives_the_old_words_and_accepting_the_new(tmp_path, seed):
    old, new = two_editions(seed)
    word = tracked(tmp_path, old, new)
    wanted = [read(tmp_path, tracked(tmp_path, text, text), "accept") for text in (old, new)]
    assert wanted[0] != wanted[1]
    assert [read(tmp_path, word, choice) for choice in ("reject", "accept")] == wanted


def test_a_paragraph_or_row_that_comes_or_goes_is_tracked_whole_and_nothing_else_is(tmp_path):
    start = "# Title\n\nIt *falls* by 2% a month.\n\n| A | B |\n|--|--|\n| kept | 1 |\n"
    word = tracked(tmp_path, start + "\nThis goes.\n", start.replace("2%", "3%") + "| added | 2 |\n")
    xml = zipfile.ZipFile(io.BytesIO(word)).read("word/document.xml").decode()
    assert re.findall(r"<w:(\w+Pr)><w:(ins|del) ", xml) == [("trPr", "ins"), ("rPr", "del")]
    assert marked_words(word) == [
        *[("del", "2%"), ("ins", "3%"), ("ins", "added"), ("ins", "2"), ("del", "This goes.")]
    ]


def test_a_new_table_has_no_other_rows_and_a_note_s_words_are_tracked(tmp_path):
    table = "\n| A |\n|--|\n| one |\n| two |\n"
    word = zipfile.ZipFile(
        io.BytesIO(tracked(tmp_path, "# Title\n\nFish.\n", "# Title\n\nFish.^[Reef]\n" + table))
    )
    xml = word.read("word/document.xml").decode()
    assert (xml.count("<w:tr>"), len(re.findall(r"<w:ins [^>]*/></w:trPr>", xml))) == (3, 3)
    assert re.search(r"<w:ins [^>]*>(<[^>]*>)*Reef", word.read("word/footnotes.xml").decode())


def marked_words(word):
    xml = zipfile.ZipFile(io.BytesIO(word)).read("word/document.xml").decode()
    marks = re.findall(r"<w:(ins|del) [^>]*[^/]>(.*?)</w:\1>", xml)
    return [(kind, re.sub("<[^>]*>", "", runs)) for kind, runs in marks]


def test_rows_stay_in_place_although_one_takes_the_numbers_of_its_neighbour(tmp_path):
    table = "# Title\n\n| Horizon | A | B |\n|--|--|--|\n| 30 years | {} | {} |\n| 300 years | {} | {} |\n"
    word = tracked(tmp_path, table.format(0.9, 0.4, 0.8, 0.3), table.format(0.1, 0.2, 0.9, 0.4))
    assert " ".join(text for _, text in marked_words(word)) == "0.9 0.1 0.4 0.2 0.8 0.9 0.3 0.4"


def test_a_row_is_known_by_its_label_when_all_else_in_it_has_changed(tmp_path):
    table = "# Title\n\n| Design | Gain |\n|--|--|\n| Short | {} |\n| Long | {} |\n"
    word = tracked(tmp_path, table.format("7%", "2%"), table.format("far out of reach", "out of reach too"))
    assert [text for kind, text in marked_words(word) if kind == "del"] == ["7%", "2%"]


def test_a_column_that_comes_or_goes_is_all_that_is_marked(tmp_path):
    narrow = "# Title\n\n| Stage | Count |\n|--|--|\n| young | 12 |\n| old | 3 |\n"
    wide = "# Title\n\n| Stage | Weight | Count |\n|--|--|--|\n| young | 0.5 | 12 |\n| old | 2.5 | 3 |\n"
    for kind, editions in {"ins": (narrow, wide), "del": (wide, narrow)}.items():
        assert marked_words(tracked(tmp_path, *editions)) == [
            (kind, text) for text in ("Weight", "0.5", "2.5")
        ]
