"""The author's pictures: `rig.png=The test rig; seal.jpg=A worn seal`, for the assessment or for a subject."""

import re

from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.problems import Problem
from reportgen.workbook.assessment import Assessment, Picture, Subject
from reportgen.workbook.logo import checked_logo
from reportgen.workbook.sources import Folder

COLUMN = "pictures"
MOST_PICTURES = 30
# A caption may hold semicolons, so only one that a file's name follows starts the next picture.
NEXT_PICTURE = re.compile(r"[;\n](?=[^;=\n]{1,260}\.[A-Za-z]{3,4}[ \t]*(?:[=;\n]|$))")
CAPTIONED = re.compile(r"\.(?:png|jpe?g|svg)\s*=", re.IGNORECASE)


def has_captions(subject: Subject) -> bool:
    """No older column has this form."""
    return COLUMN in subject.fields and bool(CAPTIONED.search(subject.get(COLUMN)))


def with_pictures(assessment: Assessment, folder: Folder) -> Assessment:
    """The column gives way to the pictures themselves, so that no local path reaches a report."""
    owners = [each for each in (assessment.settings, *assessment.subjects) if COLUMN in each.fields]
    if not owners:
        return assessment
    pictures, problems = list[Picture](), list(assessment.problems)
    named = [(owner, entry) for owner in owners for entry in NEXT_PICTURE.split(owner.get(COLUMN).rstrip("; \n"))]
    if len(named) > MOST_PICTURES:
        place = named[MOST_PICTURES][0].place_of(COLUMN)
        problems.append(Problem("too_many_pictures", place, {"count": len(named), "limit": MOST_PICTURES}))
    for owner, entry in named[:MOST_PICTURES]:
        name, _, caption = (part.strip(" \t\r\n;") for part in entry.partition("="))
        place = owner.place_of(COLUMN)
        try:
            pictures.append(
                Picture(owner.sheet, owner.id, caption, checked_logo(folder.read(name, place), name, place))
            )
        except InputError as error:
            problems += error.problems
    notes = assessment.notes
    if not pictures and not any("=" in entry for _, entry in named):  # format 1 let such a column point anywhere
        problems, field = assessment.problems, owners[0].fields[COLUMN]
        notes = [*notes, Problem("aside_pictures", field.places[0], {"found": field.header or COLUMN})]
    return replace(
        assessment,
        notes=notes,
        settings=_without_names(assessment.settings),
        subjects=list(map(_without_names, assessment.subjects)),
        sources=list(folder.sources.values()),
        elsewhere=dict(folder.elsewhere),
        problems=problems,
        pictures=pictures,
    )


def _without_names(subject: Subject) -> Subject:
    return replace(subject, fields={key: field for key, field in subject.fields.items() if key != COLUMN})
