"""From a language-neutral syntax tree, which the C and Python front ends build, to the loop-nest model."""
