"""Rules for personal names: their spellings, their parts, and how two of them agree."""

from .agreement import Agreement, Forenames, Surnames, compare_forms, compare_names
from .forms import Form, Word, form_of, forms_of
from .spelling import fold, script_of

__all__ = [
    "Agreement",
    "Forenames",
    "Form",
    "Surnames",
    "Word",
    "compare_forms",
    "compare_names",
    "fold",
    "form_of",
    "forms_of",
    "script_of",
]
