"""The one column matcher, which tells what each column of a BOM, a list of orders or a shop's sheet means.

A `Form` is a kind of list. `names` says what a header may mean in it, and a `Column` what its cells look like. `match`
weighs the two, with the `Evidence` that each importer gives for its own meanings.
"""
