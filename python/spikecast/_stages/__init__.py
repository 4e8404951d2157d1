"""The stages of the analysis, one function each. They give the numbers that ``analyze`` gives."""
