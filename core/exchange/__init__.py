"""Tables in; reports and bundles out."""
