"""Measurements in words and as JSON."""

from collections.abc import Iterator

from msgspec import to_builtins

from ..linker.evaluation.evaluation import Blocking, Evaluation
from ..linker.evaluation.intervals import Share
from ..linker.evaluation.labels import Accuracy
from ..linker.evaluation.sample import JUST_BELOW, Estimate
from ..linker.evaluation.sweep import thinned


def _interval(share: Share) -> str:
    return "unknown" if share.value is None else f"{share.value:.4f}  (95%: {share.low:.4f} to {share.high:.4f})"


def _counted(share: Share) -> str:
    return f"{_interval(share)}  {share.count:,} of {share.of:,}"


def _fields(name: str, share: Share) -> dict[str, object]:
    return {name: share.value, f"{name}_interval": None if share.value is None else [share.low, share.high]}


def _per_match(blocking: Blocking) -> float | None:
    return blocking.examined / blocking.matches if blocking.matches else None


def accuracy_lines(accuracy: Accuracy) -> Iterator[str]:
    yield f"Precision  {_counted(accuracy.precision)} links are right"
    yield f"Recall     {_counted(accuracy.recall)} true links were made"


def accuracy_json(accuracy: Accuracy) -> dict[str, object]:
    counts = {"claimed": accuracy.precision.of, "right": accuracy.precision.count, "wanted": accuracy.recall.of}
    return _fields("precision", accuracy.precision) | _fields("recall", accuracy.recall) | counts


def evaluation_lines(evaluation: Evaluation) -> Iterator[str]:
    accuracy, blocking = evaluation.accuracy, evaluation.blocking
    yield from accuracy_lines(accuracy)
    width = max(map(len, accuracy.recall_by_case), default=0)
    if len(accuracy.recall_by_case) > 1:
        yield from (f"  {case:{width}}  {_counted(share)}" for case, share in accuracy.recall_by_case.items())
    yield f"Blocking   {_counted(blocking.kept)} true pairs were compared"
    if blocking.lost:
        examples = ", ".join(" = ".join(pair) for pair in blocking.lost[:2])
        yield f"  It lost {len(blocking.lost):,}, such as {examples}; --json lists all."
    per_match = f": {ratio:.1f} per match" if (ratio := _per_match(blocking)) else ""
    yield (
        f"  {blocking.examined:,} pairs were examined ({blocking.examined_within_files:,} within a file) "
        f"for {blocking.matches:,} matches{per_match}."
    )
    if absent := evaluation.absent:
        yield f"Labelled records in no cluster: {len(absent):,}, such as {absent[0]}. Their pairs count as missed."
    if evaluation.sweep:
        yield ""
        yield "Threshold  Probability      Pairs  Precision  Recall"
    for step in thinned(list(evaluation.sweep), 16):
        probability = "" if step.probability is None else f"{step.probability:.4f}"
        yield f"{step.threshold:9.2f}  {probability:>11}  {step.claimed:9,}  {step.precision:9.4f}  {step.recall:6.4f}"


def evaluation_json(evaluation: Evaluation) -> dict[str, object]:
    accuracy, blocking = evaluation.accuracy, evaluation.blocking
    return {
        "profile": evaluation.options.profile,
        **accuracy_json(accuracy),
        "cases": {
            case: _fields("recall", share) | {"wanted": share.of} for case, share in accuracy.recall_by_case.items()
        },
        "labelled": evaluation.labelled,
        "absent": evaluation.absent,
        "blocking": {
            **_fields("recall", blocking.kept),
            "lost": len(blocking.lost),
            "lost_pairs": blocking.lost,
            "examined": blocking.examined,
            "examined_within_files": blocking.examined_within_files,
            "matches": blocking.matches,
            "pairs_per_match": _per_match(blocking),
        },
        "sweep": to_builtins(evaluation.sweep),
    }


def estimate_lines(estimate: Estimate) -> Iterator[str]:
    error, worst = estimate.error_rate, estimate.error_rate_if_unsure_are_wrong
    if error.value is not None:
        yield f"Error rate  {_interval(error)}  about {error.value * estimate.links:,.0f} of {estimate.links:,} links"
    else:
        yield "Error rate  unknown: judge some pairs of every stratum of links."
    if worst != error:
        yield f"  if every unsure link is wrong: {_interval(worst)}"
    yield ""
    yield "Stratum     Population  Drawn  Judged  Unsure  Different  Share different"
    for each in estimate.strata:
        different = each.different
        yield (
            f"{each.stratum:10}  {each.population:10,}  {each.drawn:5,}  {different.of:6,}  {each.unsure:6,}  "
            f"{different.count:9,}  {_interval(different)}"
        )
    for each in estimate.strata:
        if each.stratum == JUST_BELOW and each.different.value is not None:
            wrong = round(each.different.value * each.population)
            yield ""
            yield f"Linking the pairs just below would add about {each.population - wrong:,} right and {wrong:,} wrong."


def estimate_json(estimate: Estimate) -> dict[str, object]:
    return {
        "links": estimate.links,
        **_fields("error_rate", estimate.error_rate),
        **_fields("error_rate_if_unsure_are_wrong", estimate.error_rate_if_unsure_are_wrong),
        "strata": [
            {
                "stratum": each.stratum,
                "population": each.population,
                "drawn": each.drawn,
                "judged": each.different.of,
                "unsure": each.unsure,
                "different": each.different.count,
                **_fields("share_different", each.different),
            }
            for each in estimate.strata
        ],
    }
