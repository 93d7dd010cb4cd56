import asyncio

from crawler.sources.web.turns import Turns


def order_of_work(most_waiting):
    """Four parsers that are ready at once, beside a task that does one step in each pass."""
    done = []

    async def parse(turns):
        await turns.take()
        done.append("P")

    async def network():
        while done.count("P") < 4:
            done.append("n")
            await asyncio.sleep(0)

    async def run():
        turns = Turns(most_waiting)
        await asyncio.gather(*(parse(turns) for _ in range(4)), network())

    asyncio.run(run())
    return "".join(done)


def test_the_network_goes_on_between_the_pages_of_a_burst():
    assert "PP" not in order_of_work(most_waiting=4)


def test_pages_beyond_the_limit_are_parsed_at_once():
    assert order_of_work(most_waiting=1).startswith("PPPn")
