"""From the spelling of a package to its class."""
