"""All that is guessed about an input. `docs/reading.md` states the rules.

`detect` tells the format, `dialect` and `header` how a text table is written, and `layouts` whether
its rows are edges. `profiles` describes each column once, with the vocabulary of `names`; `ends`
and `roles` give the columns their roles. `labels` then picks the labels, for every format.
"""
