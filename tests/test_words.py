import pytest

from crawler.words.split import main_words, words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The 12 Socks that I knitted in 2024", ["socks", "knitted"]),
        ("wal_level and sock-knitting", ["wal", "level", "sock", "knitting"]),
        ("L'été dans les Pyrénées", ["pyrénées"]),
        ("Это блог про вязание", ["блог", "вязание"]),
        ("हिन्दी कविता", ["हिन्दी", "कविता"]),
        ("뜨개질 일기", ["뜨개질", "일기"]),
        ("私のカメラと写真", ["カメラ", "写真"]),
        ("我的摄影和Python博客", ["python", "摄影"]),
        ("x" * 31, []),
    ],
)
def test_words(text, expected):
    assert words(text) == expected


def test_chinese_is_split_at_the_pairs_that_repeat():
    found = main_words("机器学习入门。谈机器学习。学习写机器人。", 2)
    assert found == {"机器": 3, "学习": 3}


def test_chinese_that_repeats_nothing_keeps_every_pair():
    assert "摄影" in words("学摄影记")


def test_main_words_are_the_most_frequent_and_then_the_earliest():
    assert list(main_words("wool yarn socks socks lace", 3)) == ["socks", "wool", "yarn"]


def test_a_word_of_menus_counts_when_the_text_repeats_it():
    assert main_words("Privacy. Search. Text search engines", 2) == {"search": 2, "text": 1}
