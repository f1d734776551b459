"""Chinese characters in regular expressions. A model's own idea of them is in `kinds.py`."""

import re

HAN_RANGES = "\u3400-\u9fff\U00020000-\U0003ffff"  # for use inside [...]
HAN_CHARACTER = re.compile(f"[{HAN_RANGES}]")
