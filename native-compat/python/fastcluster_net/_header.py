"""The structs of fastcluster.h, which is shipped beside the library, with their defaults and choices."""
import ctypes
import re
from pathlib import Path
from typing import Any

import numpy as np

_TEXT = re.sub(r"/\*.*?\*/|\\\n", "", Path(__file__).with_name("fastcluster.h").read_text("utf-8"), flags=re.S)
_ENUMS = [re.findall(r"\w+", members) for members in re.findall(r"enum \{(.*?)\}", _TEXT, re.S)]
_CONSTANTS = {"NULL": 0, "INT32_MAX": 2**31 - 1, **{name: at for names in _ENUMS for at, name in enumerate(names)}}
_TYPES = {"uint32_t": ctypes.c_uint32, "int32_t": ctypes.c_int32, "int64_t": ctypes.c_int64, "double": ctypes.c_double}


class Sized(ctypes.Structure):
    """A struct that starts as its FC_..._INIT. An array stands for a pointer to its values."""

    initial: dict[str, str]

    def __init__(self, **values: Any) -> None:
        if unknown := values.keys() - self.initial.keys():
            raise TypeError(f"{type(self).__name__} has no field {min(unknown)}.")
        defaults = {name: _number(word) for name, word in self.initial.items()}
        pointers = {name: value.ctypes.data for name, value in values.items() if isinstance(value, np.ndarray)}
        super().__init__(size=ctypes.sizeof(self), **{**defaults, **values, **pointers})
        self.arrays = values  # C sees only their addresses

    @classmethod
    def choices(cls, field: str) -> list[str]:
        """The spellings of a field's values, in order: FC_KMEANS_HIST_MDE is hist-mde."""
        members = next(names for names in _ENUMS if cls.initial[field] in names)
        return [name.split("_", 2)[2].replace("_", "-").lower() for name in members]


def _number(word: str) -> float:
    return _CONSTANTS[word] if word in _CONSTANTS else int(word) if word.lstrip("-").isdigit() else float(word)


def _macro(name: str) -> str:
    return str(re.findall(rf"#define {name}\s+(.*)", _TEXT)[0])


VERSION = _macro("FC_VERSION").strip('"')


def struct(name: str) -> type[Sized]:
    body = re.findall(rf"struct {name} \{{(.*?)\}}", _TEXT, re.S)[0]
    body = re.sub(r"FC_\w+", lambda macro: _macro(macro[0]), body)
    fields = [
        (field.strip(" *"), ctypes.c_void_p if "*" in field else _TYPES[kind])
        for kind, names in re.findall(r"(?:const )?(\w+) ([^;]+);", body)
        for field in names.split(",")
    ]
    words = [word.strip() for word in _macro(f"{name.upper()}_INIT").strip("{}").split(",")]
    initial = {field: word for (field, _), word in zip(fields[1:], words[1:])}
    return type(name, (Sized,), {"_fields_": fields, "initial": initial})
