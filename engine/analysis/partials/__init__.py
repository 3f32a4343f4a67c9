"""A sound taken apart into its audible partials, after Kim and Lee (2003). Nothing here is public.

Only `separation` and `wav` touch files.
"""
