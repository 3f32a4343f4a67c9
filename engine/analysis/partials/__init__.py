"""A sound taken apart into its audible partials, after Kim and Lee (2003)."""
