"""Generated messages and stubs of the `rotamend.v1` API. `make stubs` writes them."""
