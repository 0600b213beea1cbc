"""Subjects enrolled over time, against the target."""

from datetime import date
from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, date2num
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from app.analysis.accrual import Finish
from app.plans.reviews import Enrolment
from app.reports.figures.canvas import GREY, INK, svg_of

_SHORT_TRIAL_DAYS = 200
_MOST_POINTS = 600


# Both reports of a review have the same figure.
@lru_cache(maxsize=1)
def accrual_figure(
    cumulative: tuple[tuple[date, int], ...], enrolment: Enrolment, cutoff: date | None, finish: Finish | None
) -> str:
    (first_day, _), (last_day, enrolled) = cumulative[0], cumulative[-1]
    # Every day of a long trial would be more points than the figure has room for.
    drawn = cumulative[::-1][:: len(cumulative) // _MOST_POINTS + 1][::-1]
    points = [(first_day, 0), *drawn, (max(last_day, cutoff or last_day), enrolled)]
    days, counts = date2num([day for day, _ in points]), [count for _, count in points]

    def draw(axes: Axes) -> None:
        axes.step(days, counts, where="post", color=INK, linewidth=2, label="Enrolled")
        axes.fill_between(days, counts, step="post", color=INK, alpha=0.05, linewidth=0)
        axes.plot(days[-1], enrolled, "o", color=INK, clip_on=False)
        axes.annotate(
            f"{enrolled:,}", (days[-1], enrolled), xytext=(-4, 8), textcoords="offset points", ha="right", weight="bold"
        )
        if finish:
            expected, *limits = date2num([finish.expected, finish.earliest, finish.latest])
            axes.plot([days[-1], expected], [enrolled, enrolment.target], color=INK, linestyle="--", label="Projected")
            axes.fill(
                [days[-1], *limits], [enrolled, enrolment.target, enrolment.target], color=INK, alpha=0.1, linewidth=0
            )
        if enrolment.start and enrolment.end:
            pace = date2num([enrolment.start, enrolment.end])
            axes.plot(pace, [0, enrolment.target], color=GREY, linestyle=":", label="Planned pace")
        axes.axhline(enrolment.target, color=GREY, linewidth=1, label=f"Target of {enrolment.target:,}")
        axes.set_ylim(0, 1.12 * max(enrolment.target, enrolled))
        axes.set_ylabel("Subjects")
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        _date_axis(axes)

    return svg_of(draw, height=3.2)


def _date_axis(axes: Axes) -> None:
    start, end = axes.get_xlim()
    axes.set_xlim(start - 2, end + 2)
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=8))
    axes.xaxis.set_major_formatter(DateFormatter("%d %b %Y" if end - start < _SHORT_TRIAL_DAYS else "%b %Y"))
