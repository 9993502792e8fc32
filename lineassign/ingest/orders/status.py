"""Tell from an order's status whether it is still to be built."""

from enum import Enum, auto
from functools import lru_cache

from lineassign.ingest.cells.headers import normalise, word_set, words_of


class Status(Enum):
    OPEN = auto()
    FINISHED = auto()
    CANCELLED = auto()
    HELD = auto()


# The first of these that a status has a word of wins: SAP's "REL CNF DLV TECO" is finished.
_WORDS = {
    Status.CANCELLED: word_set(
        "cancelled canceled cancel cxl void voided deleted rejected aborted obsolete dlfl dlt storniert storno "
        "abgebrochen gelöscht lövm annulé annulée cancelado cancelada anulado anulada annullato annullata "
        "geannuleerd anulowane anulowano zrušeno 取消 已取消 作废 中止"
    ),
    Status.FINISHED: word_set(
        "closed complete completed done finished ended shipped delivered invoiced billed built toclose teco clsd cnf "
        "dlv abgeschlossen erledigt fertig beendet geliefert geschlossen tabg abgs glft rück terminé terminée soldé "
        "soldée clos clôturé clôturée livré livrée fait cerrado cerrada terminado terminada finalizado finalizada "
        "completado completada hecho chiuso chiusa completato evaso concluído concluída encerrada encerrado fechado "
        "gereed afgesloten voltooid zakończone zamknięte dokončeno 完成 已完成 完工 已完工 关闭 已关闭 结案 完了"
    ),
    Status.HELD: word_set(
        "hold onhold held blocked stopped suspended paused locked lkd draft quote quotation simulated gesperrt sper "
        "angehalten entwurf simuliert bloqué suspendu suspendue brouillon bloqueado suspendido borrador sospeso bozza "
        "geblokkeerd wstrzymane 暂停 保留"
    ),
    Status.OPEN: word_set(
        "open released rel firm firmed planned created crtd new entered allocated issued confirmed approved scheduled "
        "estimated started progress process wip running active ready kitted picked waiting pending queued production "
        "late overdue backorder pcnf pdlv unreleased offen freigegeben frei eröffnet erof geplant fest bestätigt "
        "arbeit bearbeitung gestartet trüc tgli ouvert lancé lancée ferme planifié cours confirmé attente abierto "
        "abierta liberado liberada lanzada planificada confirmado proceso curso pendiente aperto rilasciato lanciato "
        "corso confermato aberta aberto vrijgegeven gepland otwarte nowe trakcie 已下达 下达 生产中 未开工 "
        "未完成 进行中"
    ),
}
_NOT_QUITE = word_set(
    "not non un part partial partially partly nicht teilweise teil partiel partiellement parcial parcialmente "
    "parzialmente no"
)
_STILL_TO_COME = word_set("to be awaiting pending waiting until zu à por da")
_STEPS = word_set("kit kitting material materials pick picking top bottom")  # "Kit complete" is not the order's end


@lru_cache(1024)
def status_of(text: str) -> Status | None:
    """None where no word of it is known."""
    if "fermé" in text.lower():  # without its accent it is "firm"
        return Status.FINISHED
    words = {*words_of(text), normalise(text)}
    found = next((status for status, its in _WORDS.items() if words & its), None)
    if found is None or found == Status.OPEN or normalise(text) in _WORDS[found]:
        return found
    if found == Status.FINISHED and words & (_NOT_QUITE | _STEPS):
        return Status.OPEN
    if words & (_NOT_QUITE | _STILL_TO_COME):
        return None
    return found


def is_status(text: str) -> bool:
    """Whether it is a status and little else, as a remark that has one of the words is not."""
    words = words_of(text)
    return 2 * sum(status_of(word) is not None for word in words) >= len(words) > 0
