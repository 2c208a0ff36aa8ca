"""The Python front end. It never runs the code: it walks it with symbols for integers and views for arrays.

`objects` are the values of that walk, and `machine` turns operations on whole arrays into loops. `lookup`,
`operators`, `expressions`, `statements` and `iteration` follow the language, each on top of the one before.
`library` has numpy and the built-ins.
"""
