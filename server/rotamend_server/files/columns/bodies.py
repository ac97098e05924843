"""The bodies or sensors that a header names, and the choice of one."""

from dataclasses import dataclass

from ..errors import AmbiguousFileError, Answer, FileError
from ..tables.headings import Name, column_titles, words_of
from . import roles, vocabulary
from .by_name import Offer
from .roles import Roles


@dataclass(frozen=True)
class Body:
    """`owners` are the names by which it may go."""

    roles: Roles
    owners: list[str]

    @property
    def is_setpoint(self) -> bool:
        return any(vocabulary.SETPOINT & set(words_of(owner)) for owner in self.owners)


def _body(*offers: Offer) -> Body:
    owners = dict.fromkeys(owner for offer in offers for owner in offer.group.owners)
    return Body({role: k for offer in offers for role, k in offer.roles.items()}, list(owners))


def bodies_of(offers: dict[str, list[Offer]], *, rates: bool) -> list[Body]:
    """Rotations go with the positions of the same name, or else with those in the same order."""
    turns, places = offers["rotation"], offers["position"]
    if rates:
        return [_body(gyro) for gyro in offers["gyro"]] or [Body({}, [])]
    if not turns and not places:
        return [_body(*offers["gyro"][:1])]
    if not turns or not places:
        return [_body(each) for each in turns or places]
    partners = [
        [each for each in places if each.group.owners == turn.group.owners] for turn in turns
    ]
    if any(partners) and all(len(each) <= 1 for each in partners):
        return [_body(turn, *each) for turn, each in zip(turns, partners, strict=True)]
    return [
        _body(turns[min(k, len(turns) - 1)], places[min(k, len(places) - 1)])
        for k in range(max(len(turns), len(places)))
    ]


def _called(bodies: list[Body], name: str) -> list[Body]:
    def words(body: Body) -> list[tuple[str, ...]]:
        return [words_of(owner) for owner in body.owners]

    wanted = words_of(name)
    return (
        [body for body in bodies if name in body.owners]
        or [body for body in bodies if wanted in words(body)]
        or [body for body in bodies if wanted and any(set(wanted) <= set(w) for w in words(body))]
    )


def _own_name(body: Body, bodies: list[Body]) -> str | None:
    return next((owner for owner in body.owners if _called(bodies, owner) == [body]), None)


def choose(file: str, names: list[Name], bodies: list[Body], wanted: str | None) -> Body:
    if wanted:
        found = _called(bodies, wanted)
    else:
        found = [body for body in bodies if not body.is_setpoint] or bodies
    if len(found) == 1:
        return found[0]
    own_names = [_own_name(body, bodies) for body in found or bodies]
    listed = ", ".join(filter(None, own_names))
    if not found:
        known = f"its bodies are {listed}" if listed else "its columns name no bodies"
        raise FileError(file, f"has no body called {wanted!r}; {known}")
    ambiguity = f"it holds {len(found)} bodies or sensors"
    if all(own_names):
        answers = [Answer("body", str(name)) for name in own_names]
        raise AmbiguousFileError(file, f"{ambiguity} ({listed})", "body", answers)
    answers = [
        Answer(
            "columns", roles.as_flag(body.roles), column_titles(names, sorted(body.roles.values()))
        )
        for body in found
    ]
    raise AmbiguousFileError(file, ambiguity, "columns", answers)
