"""From model text to a flat `System`: names, types, inheritance and synchronisation."""

from gts.flatten.flattener import Flattened, flatten, flatten_text, over, unset_warning

__all__ = ["Flattened", "flatten", "flatten_text", "over", "unset_warning"]
