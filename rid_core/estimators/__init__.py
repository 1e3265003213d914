"""The recursive estimators. Import them from ``rid_core``; these modules are not public.

Each file here is one method, or one family of methods: its formulas, its settings and its loop.
``base`` holds the classes that they share, and ``kernels`` the compiled pieces of their loops.
"""
