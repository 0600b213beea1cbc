"""Subjects enrolled over time, against the target."""

from datetime import date
from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, date2num
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from app.plans.reviews import Enrolment
from app.reports.figures.canvas import BLUE, GREY, svg_of

_SHORT_TRIAL_DAYS = 200


# Both reports of a review have the same figure.
@lru_cache(maxsize=1)
def accrual_figure(cumulative: tuple[tuple[date, int], ...], enrolment: Enrolment, cutoff: date | None) -> str:
    (first_day, _), (last_day, enrolled) = cumulative[0], cumulative[-1]
    points = [(first_day, 0), *cumulative, (max(last_day, cutoff or last_day), enrolled)]
    days, counts = date2num([day for day, _ in points]), [count for _, count in points]

    def draw(axes: Axes) -> None:
        axes.step(days, counts, where="post", color=BLUE, linewidth=2, label="Enrolled")
        axes.fill_between(days, counts, step="post", color=BLUE, alpha=0.08, linewidth=0)
        axes.plot(days[-1], enrolled, "o", color=BLUE, clip_on=False)
        axes.annotate(
            f"{enrolled:,}", (days[-1], enrolled), xytext=(-4, 8), textcoords="offset points", ha="right", weight="bold"
        )
        if enrolment.start and enrolment.end:
            pace = date2num([enrolment.start, enrolment.end])
            axes.plot(pace, [0, enrolment.target], color=GREY, linestyle=":", label="Planned pace")
        axes.axhline(enrolment.target, color=GREY, linestyle="--", linewidth=1, label=f"Target of {enrolment.target:,}")
        axes.set_ylim(0, 1.12 * max(enrolment.target, enrolled))
        axes.set_ylabel("Subjects")
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        _date_axis(axes)

    return svg_of(draw, height=3.6)


def _date_axis(axes: Axes) -> None:
    start, end = axes.get_xlim()
    axes.set_xlim(start - 2, end + 2)
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=8))
    axes.xaxis.set_major_formatter(DateFormatter("%d %b %Y" if end - start < _SHORT_TRIAL_DAYS else "%b %Y"))
