"""From the small language of `syntax`, to which C is lowered, to the loop-nest model.

`flow` finds where each statement runs, `layout` what its accesses touch, and `build` assembles the model.
"""
