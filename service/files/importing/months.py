"""Month names in European languages, whole or shortened."""

from functools import cache, lru_cache

from service.files.importing.table import unaccented

# Croatian is left out: it gives Polish and Czech names to other months.
_LANGUAGES = "de de_AT fr es it pt nl sv da nb fi pl cs sk hu ro tr el ru uk"


@cache
def _names(languages: str) -> dict[str, int]:
    from babel import Locale

    names = {"mrz": 3, "maerz": 3}
    for language in languages.split():
        for widths in Locale.parse(language).months.values():
            for width in ("wide", "abbreviated"):
                for month, name in widths[width].items():
                    names.setdefault(unaccented(name).rstrip("."), month)
    return names


@lru_cache(maxsize=4096)
def month_named(word: str) -> int | None:
    """The word has no capital or accent. English comes first, as loading the other languages takes time."""
    for languages in ("en", _LANGUAGES):
        names = _names(languages)
        if word in names:
            return names[word]
        months = {month for name, month in names.items() if len(word) >= 3 and name.startswith(word)}
        if len(months) == 1:
            return months.pop()
    return None
