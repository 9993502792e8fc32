"""What `divide` proposes for a card, in the same words for the terminal and the page."""

from collections import Counter

from lineassign.domain.wording import counted, listed
from lineassign.reporting.sentences import SIDES
from lineassign.reporting.summary import Document

MOST_CARDS_NAMED = 4


def proposal(card: Document) -> str:
    counts = Counter(step["side"] for step in card["steps"])
    steps = listed(f"{counted(count, 'step')} for the {SIDES[side]}" for side, count in counts.items())
    lines = f"{'line' if len(card['lines']) == 1 else 'lines'} {listed(card['lines'])}"
    if card["passes"] == len(counts):
        return f"Card {card['card_id']} needs no steps{' any more' * card['changes']}. It fits {lines}."
    fewest = "No line takes it in fewer." if card["is_fewest"] else "No way was found to take fewer."
    if not card["changes"]:
        return f"Card {card['card_id']} has {steps} already, and so fits {lines}. {fewest}"
    return f"Card {card['card_id']} fits {lines} with {steps}. {fewest}"


def remarks(card: Document) -> list[str]:
    """None for a card that has no steps."""
    if all(step["step"] == 1 for step in card["steps"]):
        return []
    order = (
        "Small parts come first, by their package class."
        if card["is_small_first"]
        else "Some large parts come before smaller ones. Check that they are not in the nozzles' way."
    )
    notes = [f"Each step is a pass through the line, on a setup that has its parts. {order}"]
    if shares := [f"{other['card_id']} ({other['feeders']})" for other in card["shares"]]:
        notes.append(f"A step has feeders in common with {listed(shares, MOST_CARDS_NAMED)}.")
    return notes
