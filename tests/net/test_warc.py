"""Our reader of WARC files, beside warcio's writer."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from crawler.net import warc

BODIES = st.lists(st.sampled_from([b"\r\n", b"\n", b"WARC/1.1", b"a: b", b"\xff"])).map(b"".join)


def written(*bodies):
    file = io.BytesIO()
    writer = WARCWriter(file, gzip=False)
    for number, body in enumerate(bodies):
        head = StatusAndHeaders("200 OK", [("Server", "a: b")], "HTTP/1.1")
        url, payload = f"http://a.test/{number}", io.BytesIO(body)
        record = writer.create_warc_record(url, "response", payload, len(body), http_headers=head)
        writer.write_record(record)
    return file.getvalue()


def read(data, most=10_000):
    return warc.records(io.BytesIO(data), most)


@given(st.lists(BODIES, max_size=3))
def test_what_was_written_is_read(bodies):
    answers = {
        each.fields["warc-target-uri"]: warc.split_answer(each.block)
        for each in read(written(*bodies))
    }
    assert answers == {
        f"http://a.test/{number}": ("HTTP/1.1 200 OK", [("server", "a: b")], body)
        for number, body in enumerate(bodies)
    }


def test_a_break_anywhere_in_a_record_is_noticed_after_the_whole_ones():
    first, second = written(b"one"), written(b"two")
    for length in range(1, len(second) - len(b"\r\n\r\n")):
        records = read(first + second[:length])
        assert next(records).block.endswith(b"one")
        with pytest.raises(EOFError):
            next(records)


def test_only_the_start_of_a_long_block_is_kept():
    long, short = read(written(b"a" * 500, b"b"), most=100)
    assert (len(long.block), long.is_whole, short.block[-1:], short.is_whole) == (
        (100, False, b"b", True)
    )


@pytest.mark.parametrize("length", [b"", b"Content-Length: -1\r\n", b"Content-Length: many\r\n"])
def test_a_record_without_a_length_does_not_swallow_the_rest(length):
    with pytest.raises(warc.DamagedError):
        list(read(b"WARC/1.1\r\nWARC-Type: response\r\n%b\r\n" % length + written(b"one")))


def test_a_length_that_is_a_little_too_small_costs_no_later_record():
    short = b"WARC/1.0\nContent-Length: 2\n\nabc\n\n"
    assert [each.block[-2:] for each in read(short + written(b"one"))] == [b"ab", b"ne"]


def test_headers_may_be_folded_and_in_two_encodings():
    block = b"HTTP/1.0 200\nA: caf\xe9\nno colon\nB : caf\xc3\xa9,\r\n\ttea\n\nbody"
    assert warc.split_answer(block) == (
        "HTTP/1.0 200",
        [("a", "café"), ("b", "café,\ttea")],
        b"body",
    )
