"""Generative grammars and text templates, compiled to bytecode.

>>> import lacevm
>>> program = lacevm.compile('pet = [owl, fox, eel], origin = "{hero} keeps {pet | article}."')
>>> program.render(inputs={"hero": "Mia"}, seed=7, index=3)
'Mia keeps an eel.'
"""

from ._lacevm import Error, Program, __version__, compile, compile_file

__all__ = ["Error", "Program", "__version__", "compile", "compile_file"]
