"""Put an option into a message."""


def option(flag: str, value: str) -> str:
    """An option as the planner would type it."""
    return f"{flag} {value}" if value.replace("=", "").replace("_", "").isalnum() else f'{flag} "{value}"'
