from concurrent.futures import ThreadPoolExecutor
from threading import Event

import matplotlib as mpl

from smallfisheries.figures.style import styled


def test_plots_in_two_threads_leave_the_settings_alone():
    """Unchecked, the second plot starts inside the first, ends after it, and restores the book's style."""
    first_began, second_began, first_ended = Event(), Event(), Event()

    @styled
    def draw(began, awaited):
        began.set()
        awaited.wait(0.3)
        return mpl.rcParams["font.size"]

    with mpl.rc_context({"font.size": 17}), ThreadPoolExecutor(2) as pool:
        first = pool.submit(draw, first_began, second_began)
        first.add_done_callback(lambda _: first_ended.set())
        first_began.wait()
        second = pool.submit(draw, second_began, first_ended)
        assert (first.result(), second.result(), mpl.rcParams["font.size"]) == (9.5, 9.5, 17)
