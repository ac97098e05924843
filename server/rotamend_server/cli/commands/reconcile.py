"""`reconcile`: attitudes from a graph of relative rotations."""

import os
from typing import Annotated, Literal

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ...files.errors import FileError
from ...files.graphs import tables
from ...files.graphs.edges import Edges
from ...files.graphs.g2o import G2o, is_g2o
from ...files.hints import Hints, Needs
from ...files.opening import TableFile, open_file
from ...files.output import save
from .. import loading, overwriting
from ..options import Json, Output, Plot, Remote, positive
from ..report import Report, at_lines, count_of, track
from ..trust import in_radians

_WORST_SHOWN = 5
_ITEMS = {"edges": "the edge", "rotations": "the rotation", "weights": "the edge"}
_ADVICE = {
    "inverted": "the cycles close if every edge is inverted; exchange the columns i and j",
    "quaternion_order": "the cycles close if qw stands at the other end; say so with --columns",
    "too_few_inliers": "so few edges agree that they could do so by chance; check the ids, and "
    "that --inlier-threshold is above the noise",
    "threshold_too_tight": "--inlier-threshold is within the noise of the edges; raise it",
}


def reconcile(
    graph: Annotated[
        str, typer.Argument(help="A g2o or TORO file, a table of edges, or - for standard input.")
    ],
    output: Output,
    remote: Remote,
    inlier_threshold: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES", callback=positive, help="Reject edges with a larger residual."
        ),
    ] = None,
    trust_odometry: Annotated[
        bool, typer.Option("--trust-odometry", help="Never reject an edge whose ids differ by one.")
    ] = False,
    information: Annotated[
        bool, typer.Option("--information", help="Weigh a g2o file's edges by their information.")
    ] = False,
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="ROLES", help="What a table's columns hold: i,j,qx,qy,qz,qw,weight,trusted."
        ),
    ] = None,
    angle_unit: Annotated[
        Literal["rad", "deg"] | None, typer.Option(help="The unit of a table's angles.")
    ] = None,
    residuals: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write each edge's residual and flag as CSV.")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Rotation averaging: the attitudes that best fit a graph. Positions are not optimised.

    Example: rotamend reconcile graph.g2o --inlier-threshold 10 --trust-odometry -o attitudes.csv
    """
    report = Report(as_json, "-" if residuals == "-" else output)
    edges, source = _read(graph, Hints(columns=columns, angle_unit=angle_unit), information)
    as_g2o = output.lower().endswith(".g2o")
    if output.lower().endswith((".npy", ".gz")) or (as_g2o and edges.layout != "g2o"):
        raise FileError(output, "would hold plain CSV; the only other output is g2o, from g2o")
    overwriting.refuse([graph], residuals, None if as_g2o else output)
    if residuals and os.path.realpath(residuals) == os.path.realpath(output):
        raise FileError(output, "cannot hold both the attitudes and the residuals")
    is_odometry = np.ptp(edges.ends, axis=1) == 1
    trusted = is_odometry & trust_odometry | (False if edges.trusted is None else edges.trusted)
    with remote.client() as client:
        found = _solved(client, edges, trusted, in_radians(inlier_threshold))
        _say_graph(report, edges, found)
        _say_edges(report, edges, found)
        _say_trust(report, found, rejects=inlier_threshold is not None)
        if lost := int((is_odometry & _are_rejected(edges, found)).sum()):
            advice = "if those are odometry, see --trust-odometry"
            report.say(f"rejected {count_of(lost, 'edge*')} between consecutive ids; {advice}")
        if plot:
            from .. import plots

            plots.reconciliation(plot, edges, found, inlier_threshold)
        if residuals:
            ends = {"line": edges.lines, "i": edges.ends[:, 0], "j": edges.ends[:, 1]}
            verdicts = {"residual [rad]": found.residual, "inlier": found.inliers.astype(int)}
            save(residuals, tables.written(ends | verdicts))
        if source and as_g2o:
            _write_g2o(client, output, source, edges, found)
        else:
            _write_table(client, output, found)
    report.say(
        f"wrote {count_of(len(found.nodes), 'attitude*')} to {output}; positions are not optimised",
        written=len(found.nodes),
        output=output,
    )
    report.finish()


def _read(path: str, hints: Hints, with_information: bool) -> tuple[Edges, G2o | None]:
    file = open_file(path, track)
    if not isinstance(file, TableFile):
        raise FileError(path, "is a robot log, and not a g2o file or a table of edges")
    if is_g2o(file.text):
        if hints != Hints():
            raise FileError(
                file.name, "is a pose graph, and --columns and --angle-unit are for tables"
            )
        source = G2o(file.name, file.text)
        return source.edges(with_information=with_information), source
    if with_information:
        raise FileError(file.name, "is a table, and --information is for g2o; name a column weight")
    return tables.read(file.table(hints, Needs()), hints), None


def _solved(
    client: rotamend.Client, edges: Edges, trusted: NDArray[np.bool_], threshold: float | None
) -> rotamend.Reconciliation:
    try:
        return client.reconcile(
            edges.ends,
            edges.rotations,
            weights=edges.weights,
            trusted=trusted,
            inlier_threshold=threshold,
            format=edges.format,
            output="angle" if edges.format == "angle" else "quat_xyzw",
        )
    except rotamend.InvalidInputError as error:
        if not error.index:
            if error.field in _ITEMS:
                raise FileError(edges.name, str(error)) from None
            raise
        raise loading.at_its_line(error, edges.name, edges.lines, _ITEMS[error.field]) from None


def _are_rejected(edges: Edges, found: rotamend.Reconciliation) -> NDArray[np.bool_]:
    return ~found.inliers & (True if edges.weights is None else edges.weights > 0)


def _say_graph(report: Report, edges: Edges, found: rotamend.Reconciliation) -> None:
    dimension, components = 2 if edges.format == "angle" else 3, int(found.component.max()) + 1
    sizes = f"{count_of(len(edges.ends), 'edge*')} among {count_of(len(found.nodes), 'node*')}"
    weights = "equal weights" if edges.weights is None else "its own weights"
    report.say(
        f"{edges.name}: {edges.layout}, {sizes}, in {dimension}-D, with {weights}",
        edges=len(edges.ends),
        nodes=len(found.nodes),
        components=components,
    )
    report.facts["read"].append({"file": edges.name, "layout": edges.layout, "notes": edges.notes})
    for note in edges.notes:
        report.say(f"  {note}")
    if components > 1:
        report.say(f"{components} components, each with its own frame: no edge relates them")


def _say_edges(report: Report, edges: Edges, found: rotamend.Reconciliation) -> None:
    degrees, kept = np.degrees(found.residual), found.inliers
    median, largest = np.median(degrees[kept]), degrees[kept].max()
    report.say(
        f"kept {kept.sum()} of {len(kept)} edges, with a cost of {found.cost:.7g} and residuals of "
        f"{median:.3g} deg as a rule, and {largest:.3g} deg at most",
        inliers=kept.sum(),
        cost=found.cost,
        median_residual_deg=median,
        max_residual_deg=largest,
    )
    order = np.argsort(-degrees, kind="stable")
    worst = [
        {"line": edges.lines[k], "i": i, "j": j, "residual_deg": degrees[k], "inlier": kept[k]}
        for k in order[(kept | _are_rejected(edges, found))[order]][:_WORST_SHOWN]
        for i, j in [edges.ends[k]]
    ]
    report.say("worst edges:", worst_edges=worst)
    for each in worst:
        text = "  line {line}: {i} -> {j}, {residual_deg:.3g} deg".format_map(each)
        report.say(text + ", left out" * (not each["inlier"]))


def _say_trust(report: Report, found: rotamend.Reconciliation, *, rejects: bool) -> None:
    proof = "yes, this is the global optimum for the edges kept" if found.certified else "no"
    report.say(f"certified: {proof}", certified=found.certified)
    remarks = {
        Status.NOT_CONVERGED: "not proved optimal; the errors are very large, or two answers tie",
        Status.AMBIGUOUS: "no cycle confirms their edges, or the edges disagree on their place"
        if rejects
        else "some edges are plainly wrong; give --inlier-threshold",
    }
    if found.diagnosis:
        remarks = dict.fromkeys(remarks, f"{found.diagnosis}: {_ADVICE.get(found.diagnosis, '')}")
    counts = {each: int((found.status == each).sum()) for each in Status}
    for status in filter(counts.get, Status):
        text = f"{status.name}: {count_of(counts[status], 'node*')}"
        if status in remarks:
            text += f" ({at_lines(found.nodes[found.status == status], 'id')}): {remarks[status]}"
        report.say(text)
    report.say(statuses={each.name: count for each, count in counts.items() if count})
    report.say(diagnosis=found.diagnosis or None)


def _write_table(client: rotamend.Client, path: str, found: rotamend.Reconciliation) -> None:
    xyzw, more = found.rotation, {}
    if xyzw.ndim == 1:
        about_z = np.outer(found.rotation, [0, 0, 1])
        xyzw = client.convert(about_z, format="rotvec", output="quat_xyzw").rotation
        more = {"angle [rad]": found.rotation}
    parts = dict(zip(("qx", "qy", "qz", "qw"), xyzw.T, strict=True))
    rest = {"component": found.component, "status": loading.status_names(found.status)}
    save(path, tables.written({"node": found.nodes, **parts, **more, **rest}))


def _write_g2o(
    client: rotamend.Client, path: str, source: G2o, edges: Edges, found: rotamend.Reconciliation
) -> None:
    """One vertex of each component keeps its rotation, so that the positions still suit them."""
    rows, turns = {node: k for k, node in enumerate(found.nodes.tolist())}, found.rotation
    chosen = np.unique(found.component, return_index=True)[1]
    wanted = turns[chosen]
    for node, rotation in reversed(source.anchors().items()):
        if node in rows:
            component = found.component[rows[node]]
            chosen[component], wanted[component] = rows[node], np.squeeze(rotation)
    back = client.convert(turns[chosen], format=edges.format, inverse=True).rotation
    frames = client.compose(wanted, back, format=edges.format).rotation
    turns = client.compose(frames[found.component], turns, format=edges.format).rotation
    rotations = zip(found.nodes.tolist(), turns.reshape(len(turns), -1).tolist(), strict=True)
    rejected = set(edges.lines[_are_rejected(edges, found)].tolist())
    save(path, source.rewritten(dict(rotations), rejected))
