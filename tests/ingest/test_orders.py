"""Lists of orders as ERP systems write them. The lists are invented, after the column names of such systems."""

from datetime import datetime

import pytest
import xlsxwriter

from lineassign import InputError
from lineassign.ingest import vocabulary
from lineassign.ingest.orders.status import Status, status_of
from tests.support.shop import Shop

PLAITS = ("W1", "Plaits", 200, "2026-12-21")
ONE = "WO,Assembly,Qty,Due\nW1,Plaits,800,2026-12-21\n"


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path)


# In each, 200 Plaits are left to build for order W1, by 21 December, and any other row is not to be built.
LISTS = {
    "SAP": "Order\tMaterial\tMaterial description\tOrder Type\tPlant\tOrder quantity (GMEIN)\tDelivered quantity "
    "(GMEIN)\tUnit of measure (=GMEIN)\tBasic start date\tBasic finish date\tSystem Status\n"
    "W1\tPLAITS\tMain board\tPP01\t1000\t1,200.000\t1,000.000\tPC\t12/14/2026\t12/21/2026\tREL  PCNF PDLV PRC\n"
    "W2\tRINGS\tMain board\tPP01\t1000\t400.000\t0.000\tPC\t12/14/2026\t12/22/2026\tREL  CNF  TECO",
    "SAP, German": "Auftrag;Materialnummer;Materialkurztext;Auftragsmenge;Gelieferte Menge;ME;Eckstarttermin;"
    "Eckendtermin;Systemstatus\nW1;Plaits;Leiterplatte;1.200,000;1.000,000;ST;14.12.2026;21.12.2026;FREI TRÜC\n"
    "W2;Kabel-7;Kabel;50,000;0,000;ST;14.12.2026;00.00.0000;EROF LÖVM",
    "SAP, field names": "AUFNR,MATNR,GAMNG,WEMNG,GMEIN,GSTRP,GLTRP\nW1,Plaits,800,600,ST,20261214,20261221",
    "SAP, printed": "18.12.2026 Order list 1\n" + "-" * 50 + "\n|Order|Material|Target qty|Unit|Basic fin.|\n"
    "|" + "-" * 48 + "|\n|W1   |Plaits  |      200 |PC  |21.12.2026|\n|*    |        |      200 |PC  |          |\n",
    "Business Central": "No.,Description,Source No.,Routing No.,Quantity,Starting Date-Time,Ending Date-Time,Due Date,"
    "Status\nW1,Main board,Plaits,R-10,200,12/14/2026 8:00 AM,12/18/2026 4:00 PM,12/21/2026,Firm Planned\n"
    "W2,Main board,Rings,R-10,9,12/14/2026 8:00 AM,12/18/2026 4:00 PM,12/21/2026,Finished",
    "Business Central, lines": "Status,Prod. Order No.,Line No.,Item No.,Quantity,Finished Quantity,Remaining Quantity,"
    "Unit of Measure Code,Due Date\nReleased,W1,10000,Plaits,800,600,200,PCS,21/12/26",
    "Dynamics F&O": "Production,Item number,Name,Quantity,Report remainder as finished,Delivery,Status,Remain status\n"
    "W1,Plaits,Main board,800.00,200.00,12/21/2026,Started,Material consumption\n"
    "W2,Rings,Main board,10.00,10.00,12/21/2026,Reported as finished,Ended",
    "Odoo": "Priority,Reference,Scheduled Date,Deadline,Product,Source,Component Status,Quantity To Produce,"
    "Unit of Measure,State\nNormal,W1,2026-12-14 08:00:00,2026-12-21 00:00:00,[FG-7] Plaits,S00042,Available,200.0,"
    "Units,Confirmed\nUrgent,W2,2026-12-14 08:00:00,,[FG-8] Rings,S00042,,5.0,Units,Cancelled",
    "Odoo, field names": "name,product_id,product_qty,date_deadline,state\nW1,Plaits,200,2026-12-21,progress\n"
    "W2,Rings,3,2026-12-21,cancel",
    "Epicor": "JobHead_JobNum,JobHead_PartNum,JobHead_RevisionNum,JobHead_ProdQty,JobHead_QtyCompleted,"
    "JobHead_ReqDueDate,JobHead_JobClosed\nW1,Plaits,B,800.00000000,600.00000000,2026-12-21T00:00:00,False\n"
    "W2,Rings,A,5.00000000,0.00000000,2026-12-21T00:00:00,True",
    "Epicor, grid": "Job,Part,Rev,Description,Prod. Qty,Completed Qty,UOM,Req. By,Released,Complete\n"
    "W1,Plaits,B,Main board,800,600,EA,21-Dec-26,Yes,No\nW2,Rings,B,Main board,8,7,EA,21-Dec-26,Yes,Yes",
    "Sage": "Works Order Number,Stock Code,Qty Required,Qty Finished,Start Date,Due Date,Status\n"
    "W1,Plaits,800,600,14/12/2026,21/12/2026,Part Completed\nW2,Rings,1,1,14/12/2026,21/12/2026,Completed",
    "Sage X3": "N° OF;Article;Désignation;Qté prévue;Qté réalisée;Date début;Date fin;Statut\n"
    "W1;Plaits;Carte;1 200;1 000;14/12/2026;21/12/2026;En cours\nW2;Rings;Carte;5;0;14/12/2026;21/12/2026;Soldé",
    "Oracle": "Job,Assembly,Status,Start Quantity,Quantity Completed,Quantity Scrapped,Quantity Remaining,"
    "Completion Date\nW1,Plaits,Released,800,600,0,200,21-DEC-2026 00:00:00",
    "NetSuite": 'Date,Document Number,Item,Quantity,Built,End Date,Status\n12/1/2026,W1,Plaits,"1,000",800,12/21/2026,'
    "In Process",
    "sales orders": "SO,Line,Customer,Customer PO,Item,Ordered,Shipped,Unit Price,Open Value,Order Date,Ship Date\n"
    'W1,1,Acme,4711,Plaits,"2,000","1,800",12.50,"2,500.00",11/2/2026,"Dec 21, 2026"',
    "Spanish": "Orden;Artículo;Cantidad;Cant. pendiente;Fecha de entrega;Estado\nW1;Plaits;800;200;21 dic 2026;Lanzada",
    "Italian": "Commessa;Codice articolo;Q.tà ordinata;Q.tà residua;Data consegna\nW1;Plaits;800;200;21/12/2026",
    "Dutch": "Productieorder;Artikel;Aantal;Gereed;Leverdatum\nW1;Plaits;800;600;21-12-2026",
    "Polish": "Zlecenie;Indeks;Ilość;Wykonano;Termin\nW1;Plaits;800;600;2026.12.21",
    "Chinese": "工单号,产品编码,计划数量,完成数量,交货日期,状态\nW1,Plaits,800,600,2026年12月21日,生产中\n"
    "W2,Rings,8,0,2026年12月21日,已取消",
    "two languages": "Auftrag / Order;Baugruppe / Assembly;Menge / Qty;Termin / Due\nW1;Plaits;200 Stk;Mo 21.12.26",
    "a report": "Open work orders,,,\nPrinted 12/18/2026,,,\n\nWO,Assembly,Qty,Due\nCustomer: Acme,,,\n"
    "W1,Plaits,200,12/21/2026\nAcme Total,,200,\nPage 1 of 1,,,\nGrand Total,,200,",
    "a row for each operation": "Job,Part,Operation,Work Center,Qty,Qty Complete,Due\n"
    "W1,Plaits,10,KIT,800,800,2026-12-21\nW1,Plaits,20,SMT,800,600,2026-12-21\nW1,Plaits,30,TEST,800,0,2026-12-21",
    "typed": "Pos;FA-Nr.;Kunde;Artikel-Nr.;Stück;davon fertig;Liefertermin;KW\n1;W1;A;Plaits;1.200;1000;21.12.26;52",
    "marks": "Order,Part,Qty,Open,Complete,Cancelled,Ship complete,Due\nW1,Plaits,200,1,0,,Y,2026-12-21\n"
    "W2,Rings,9,0,0,,Y,2026-12-21\nW3,Rings,9,1,1,,N,2026-12-21\nW4,Rings,9,1,0,x,N,2026-12-21",
    "still to do": "Job #,Board,Qty,Qty to be shipped,Side,Ship by\nW1,Plaits,800,200,Both,12/21",
    "per cent": "WO,Assembly,Qty,% Complete,Due\nW1,Plaits,800,75,2026-12-21\nW2,Rings,9,100,2026-12-21",
    "per cent in the cells": "WO,Assembly,Qty,Complete,Due\nW1,Plaits,800,75%,2026-12-21\nW2,Rings,9,100%,2026-12-21",
    "a fraction": "WO,Assembly,Qty,Percent Complete,Due\nW1,Plaits,800,0.75,2026-12-21\nW2,Rings,9,1,2026-12-21",
    "one per cent": "WO,Assembly,Qty,Done (%),Due\nW1,Plaits,202,1,2026-12-21\nW2,Rings,9,100,2026-12-21",
    "per cent and boards": "WO,Assembly,Qty,Done,% Done,Due\nW1,Plaits,900,700,78,2026-12-21",
    "thousands": "WO,Assembly,Qty (k),Due\nW1,Plaits,0.2,46377",
}


@pytest.mark.parametrize("system", LISTS)
def test_a_list_is_taken_as_it_comes(shop, system):
    shop.load(LISTS[system])
    assert shop.orders() == [PLAITS]
    assert shop.warnings == "" or system == "a row for each operation"


def test_a_card_that_is_printed_once_holds_for_the_rows_below(shop):
    shop.load("Assembly,WO,Qty,Due\nPlaits,W1,200,2026-12-21\n,W2,50,2026-12-22\nRings,W3,9,2026-12-22\n")
    assert [order[:3] for order in shop.orders()] == [PLAITS[:3], ("W2", "Plaits", 50), ("W3", "Rings", 9)]
    assert "no card in row 3" in shop.warnings
    assert "row 4" in str(shop.refusal("Assembly,WO,Qty\nPlaits,W1,200\nPlaits,W2,50\n,W4,9\n"))


def test_a_wrong_option_comes_with_its_remedy(shop):
    for flag, value in {"table": "odd", "dates": "odd", "columns": {"A": "odd"}, "units": {"A": "odd"}}.items():
        with pytest.raises(InputError) as refused:
            shop.load(ONE, **{flag: value})
        assert f"--{flag}".startswith(refused.value.remedies[0].option)


def test_a_header_in_an_unknown_language_is_read_by_its_cells_with_a_warning(shop):
    finnish = "Työ;Nimike;Määrä;Toimitus;Asiakas\nW1;Plaits;200;21.12.2026;Oy Ab\n"
    shop.load(finnish)
    assert shop.orders() == [PLAITS]
    assert "--column order_qty=Määrä" in shop.warnings
    shop.load(finnish, columns={"Määrä": "qty", "Toimitus": "due_at"})
    shop.load(finnish)
    assert shop.warnings == ""


@pytest.mark.parametrize(
    ("name", "orders"),
    [
        ("orders-completed.csv", [("WO-1001", "Plaits", 200, "2026-12-21")]),
        ("orders-remaining.csv", [("W1", "Plaits", 200, None)]),
        ("orders-item-number.csv", [("W1", "Plaits", 800, None)]),
        ("orders-material.csv", [("W1", "Plaits", 800, None)]),
        ("orders-sku.csv", [("W1", "Plaits", 800, None)]),
        (
            "orders.csv",
            [
                ("WO-1001", "Plaits", 800, "2026-12-21"),
                ("WO-1002", "Rings", 400, "2026-12-22"),
                ("WO-1003", "Plaits", 200, "2026-12-24"),
            ],
        ),
        (
            "quantities-by-week.csv",
            [
                ("2026-W52", "Plaits", 200, "2026-12-25"),
                ("2027-W01", "Plaits", 300, "2027-01-08"),
                ("2027-W02", "Plaits", 100, "2027-01-15"),
            ],
        ),
    ],
)
def test_the_shops_lists(shop, name, orders):
    shop.load(name)
    assert shop.orders() == orders


def test_a_line_holds_an_order_and_a_cancelled_one_goes(shop):
    shop.load("week.csv")
    assert len(shop.orders()) == 15
    shop.load("orders-status.csv")
    assert shop.rows("SELECT order_id, line_id FROM card_order WHERE order_id < 'WO-1003'") == [("WO-1001", "SMT 1")]
    assert "--replace" in shop.warnings
    shop.load("orders-status.csv", replace=True)
    assert len(shop.orders()) == 1


def test_panels_become_boards_once_their_size_is_known(shop):
    for name in ("orders-unit-column.csv", "quantities-in-panels.csv"):
        assert "panel size of card Plaits is not known" in str(shop.refusal(name))
    shop.load("orders-panels.csv")
    assert shop.rows("SELECT card_id, boards_per_panel FROM card WHERE boards_per_panel > 1") == [("Plaits", 4)]
    shop.load("orders-unit-column.csv", "quantities-in-panels.csv")
    assert ([order[2] for order in shop.orders()], shop.quantities()) == ([800, 800], {"Plaits": 800})
    assert "not used, as the plant has orders" in shop.warnings


def test_a_revision_is_held_against_the_card_and_an_unknown_card_is_asked_about(shop):
    refusal = shop.refusal("orders-revision.csv")
    assert "no card 'Beads'" in str(refusal)
    assert [remedy.value for remedy in refusal.remedies] == ["skip", "add"]
    shop.load("orders-revision.csv", unknown_cards="skip")
    assert [order[1] for order in shop.orders()] == ["Plaits", "Rings"]
    assert "'Rings Rev B' was taken for the card Rings" in shop.warnings
    assert "Beads" in shop.warnings


@pytest.mark.parametrize(
    ("cells", "card"),
    [
        ("000000000000100234,", "100234"),
        ("Rings,C", "Rings Rev C"),
        ("Rings,D", "Rings"),
        ("rings-c,", "Rings Rev C"),
        ("Grids,", "acme-bom_Grids"),
        ("Plaits - main board,", "Plaits"),
    ],
)
def test_a_card_is_found_under_the_lists_name_for_it(shop, cells, card):
    shop.edit("INSERT INTO card (card_id) VALUES ('Rings Rev C'), ('acme-bom_Grids')")
    shop.load(f"Order,Qty,Item,Rev\nW1,5,{cells}")
    assert shop.orders() == [("W1", card, 5, None)]


@pytest.mark.parametrize(
    ("text", "message", "answer"),
    [
        ("WO,Card,Qty,Due\nW1,Plaits,200,01/02/2027", "--dates dmy", {"dates": "mdy"}),
        ('WO,Card,Qty,Due\nW1,Plaits,"200,000",2027-01-02', "--decimal", {"decimal": "comma"}),
        ("WO,Card,Qty,Ordered,Due\nW1,Plaits,200,9,2027-01-02", "order_qty=Qty", {"columns": {"Qty": "order_qty"}}),
        ("WO,Card,Qty (reels),Due\nW1,Plaits,200,2027-01-02", "--unit", {"units": {"Qty (reels)": "boards"}}),
        ("WO,Card,Qty (Mult),Due\nW1,Plaits,200,2027-01-02", "may be a unit", {"units": {"Qty (Mult)": "boards"}}),
        ("WO,Card,Qty,UoM,Due\nW1,Plaits,200,BOX,2027-01-02", "--unit Qty=boards", {"units": {"Qty": "boards"}}),
        ("Plan in thousands\nWO,Card,Qty,Due\nW1,Plaits,0.2,2027-01-02", "--unit", {"units": {"Qty": "k"}}),
        ("WO,Item,Name,Qty,Due\nW1,X-77,Plaits,200,2027-01-02", "card_id=Name", {"columns": {"Name": "card"}}),
        ("WO,Card,Foo,Bar,Due\nW1,Plaits,7,200,2027-01-02", "order_qty=Bar", {"columns": {"Bar": "order_qty"}}),
    ],
)
def test_a_doubt_stops_the_import_and_its_answer_is_remembered(shop, text, message, answer):
    refusal = shop.refusal(text)
    assert message in str(refusal)
    assert refusal.remedies
    shop.load(text, **answer)
    shop.load(text.replace("W1", "W2"))
    assert shop.orders() == [(order, "Plaits", 200, "2027-01-02") for order in ("W1", "W2")]


def test_the_files_own_dates_outrank_an_earlier_answer(shop):
    shop.load("WO,Card,Qty,Due\nW1,Plaits,1,01/02/2027", dates="mdy")
    shop.load("WO,Card,Qty,Due\nW1,Plaits,1,01/02/2027\nW2,Plaits,1,13/02/2027")
    assert [order[3] for order in shop.orders()] == ["2027-02-01", "2027-02-13"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("WO,Card,Qty,Status\nW1,Plaits,9,Z7", "--status Z7=closed"),
        ("WO,Card,Qty,Status\nW1,Plaits,9,On hold", '--status "On hold=open"'),
        ("WO,Card,Qty,Kvar\nW1,Plaits,9,4", "--column open_qty=Kvar"),
        ("WO,Card,Qty,Open,Done\nW1,Plaits,9,4,1", "4 are open of 9 ordered and 1 completed"),
        ("WO,Card,Qty\nW1,Plaits,9\nTotal,,12", "the rows add up to 9"),
        ("WO,Card,Qty,Where\nW1,Plaits,9,SMT 2", "though it names lines"),
        ("WO,Card,Qty,Panel qty\nW1,Plaits,80,4", "boards_per_panel=Panel qty"),
        ("WO,Card,Qty,Due\nW1,Plaits,9,2062-12-21", "over a year away"),
        ("WO,Card,Qty,Due\nW1,Plaits,9,TBD\nW2,Plaits,9,ASAP", "no due date: W1"),
        ("WO,Card,Qty,Note\nW1,Plaits,9,cancelled by Acme", "the note 'cancelled by Acme' is only printed"),
        ("WO,Card,Qty,Status\nW1,Plaits,9,To be shipped", "is unknown, so W1 will be built"),
        ("WO,Card,Qty,Open\nW1,Plaits,9,\nW2,Plaits,9,2", "a row with no open quantity"),
        ("WO,Card,Qty,Date\nW1,Plaits,9,2026-12-21", "'Date' was taken as due_at, which is a guess"),
        ("WO,Card,Qty,Line\nW1,Plaits,9,1\nW2,Plaits,9,2", "--column line_id=Line"),
        ("WO,Card,Qty,Line\nW1,Plaits,9,SMT1\nW2,Plaits,9,THT", "no line 'THT'"),
        ("WO,Card,Qty,Prio\nW1,Plaits,9,1\nW2,Plaits,9,3", "Prio=rank"),
    ],
)
def test_what_may_be_misread_is_warned_of(shop, text, warning):
    shop.load(text)
    assert warning in shop.warnings


def test_a_due_date_may_be_a_week_or_have_its_time_apart(shop):
    shop.load("WO,Card,Qty,Due week\nW1,Plaits,1,2027/03", "WO,Card,Qty,Due,Due time\nW2,Plaits,1,2027-01-04,2 pm")
    assert [order[3] for order in shop.orders()] == ["2027-01-22", "2027-01-04 14:00"]


def test_priorities_become_weights(shop):
    shop.load("WO,Card,Qty,Prio\nW1,Plaits,9,1\nW2,Plaits,9,5\nW3,Plaits,9,\nW4,Plaits,9,Rush", units={"Prio": "rank"})
    assert shop.rows("SELECT priority FROM card_order ORDER BY order_id") == [(3,), (2,), (1,), (10,)]


def test_the_rows_of_one_order_are_deliveries_that_keep_their_names(shop):
    shop.load(ONE)
    shop.load(ONE + "W1,Plaits,800,2026-12-28")
    assert [order[0] for order in shop.orders()] == ["W1 (2026-12-21)", "W1 (2026-12-28)"]
    shop.load(ONE.replace("12-21", "12-28"), replace=True)
    assert [order[0] for order in shop.orders()] == ["W1 (2026-12-28)"]
    assert "once or twice" in str(shop.refusal(ONE + "W1,Plaits,800,2026-12-21"))


def test_orders_without_numbers_are_named_after_their_dates(shop):
    shop.load("Card,Qty,Due\nPlaits,5,21.12.2026\nPlaits,5,21.12.2026\nPlaits,1,22.12.2026")
    assert shop.orders() == [("2026-12-21", "Plaits", 10, "2026-12-21"), ("2026-12-22", "Plaits", 1, "2026-12-22")]


@pytest.mark.parametrize(
    ("header", "dues"),
    [
        ("Dec,Jan 2027", ["2026-12-31", "2027-01-31"]),
        ("Past due,KW 2/2027", ["2026-12-18", "2027-01-15"]),
        ("21/12/2026,04/01/2027", ["2026-12-21", "2027-01-04"]),
    ],
)
def test_a_column_for_each_period_gives_an_order_for_each(shop, header, dues):
    shop.load(f"Part,{header},Total\nPlaits,5,7,12\nRings,,,0\nTotal,5,7,12")
    assert sorted(order[1:] for order in shop.orders()) == [("Plaits", 5, dues[0]), ("Plaits", 7, dues[1])]


@pytest.mark.parametrize("option", [{"zero_missing": True}, {"table": "card"}])
def test_any_list_can_give_plain_quantities(shop, option):
    shop.load("orders.csv", **option)
    assert (shop.quantities(), shop.orders()) == ({"Plaits": 1000, "Rings": 400}, [])


def test_a_plain_list_is_still_one_of_quantities(shop):
    shop.load("quantities-in-thousands.csv", 'Item,Qty\nrings,"2,000"\nLinks,30\n', name="orders")
    assert (shop.quantities(), shop.orders()) == ({"Plaits": 2000, "Rings": 2000, "Links": 30}, [])


def test_a_plain_lists_rows_for_several_customers_add_up(shop):
    shop.load("Assembly,Qty,Customer\nPlaits,5,A\nPlaits,6,B")
    assert shop.quantities() == {"Plaits": 11}


def test_a_list_of_cards_gives_panels_classes_and_lead_times(shop):
    shop.load("Card,Boards per panel,Alloy,Lead time (days)\nPlaits,2x3,leaded,2")
    query = "SELECT boards_per_panel, setup_class, lead_hours FROM card WHERE card_id = 'Plaits'"
    assert shop.rows(query) == [(6, "leaded", 48)]


def test_an_erp_list_never_takes_back_what_is_booked_but_a_correction_does(shop):
    def progress():
        return shop.rows("SELECT order_qty, done_front, done_back, line_id FROM card_order")[0]

    shop.edit("INSERT INTO card_order VALUES ('0042', 'Rings', 800, NULL, NULL, 1, 'SMT 1', 300, 800, 0, NULL, NULL)")
    shop.load("WO,Card,Open,Due,Line\n42,Rings,700,2026-12-21,")
    assert progress() == (800, 300, 800, "SMT 1")
    assert "300 are booked already" in shop.warnings
    shop.load("Order,Done\n42,250")
    assert progress() == (800, 250, 800, "SMT 1")
    shop.load("Order,Side,Done\n42,top,0\n42,bottom,640")
    assert progress() == (800, 0, 640, "SMT 1")
    shop.load("order_id,done_front,done_back\n0042,20,")
    assert progress() == (800, 20, 640, "SMT 1")
    shop.load("Order,Status\n42,Finished")
    assert progress() == (800, 800, 800, "SMT 1")
    assert "no order '43'" in str(shop.refusal("Order,Done\n43,1"))


def test_a_workbooks_dates_and_numbers_are_taken(shop, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "d.m.yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Order", "Material", "Qty", "Kit date", "Due"])
        sheet.write_row(1, 0, [7001, 100234, 1200, datetime(2027, 1, 2, 14, 30), datetime(2027, 1, 3)])
    shop.load(tmp_path / "a.xlsx")
    assert shop.rows("SELECT * FROM card_order")[0][:5] == ("7001", "100234", 1200, "2027-01-02 14:30", "2027-01-03")


@pytest.mark.parametrize("header", ["Del. qty", "Qty Rcvd", "Abgeschlossene Menge", "已入库数量"])
def test_what_is_delivered_is_not_built_again(shop, header):
    shop.load(f"WO,Card,Order qty,{header}\nW1,Plaits,100,40")
    assert (shop.orders(), shop.warnings) == ([("W1", "Plaits", 60, None)], "")


def test_a_second_quantity_of_unknown_meaning_is_asked_about(shop):
    shop.load("WO,Card,Order qty,Qty ZZ\nW1,Plaits,100,40")
    assert '--column "completed_qty=Qty ZZ"' in shop.warnings


def test_one_new_order_is_not_taken_for_a_new_list_of_them_all(shop):
    shop.load("WO,Card,Qty\nW1,Plaits,1\nW2,Plaits,1\nW3,Rings,1")
    shop.load("WO,Card,Qty\nW4,Plaits,1")
    assert shop.warnings == ""
    shop.load("WO,Card,Qty\nW1,Plaits,2")
    assert "--replace" in shop.warnings


def test_a_merged_cell_holds_for_each_of_its_orders(shop, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "orders.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["WO", "Qty", "Card"], ["W1", 5], ["W2", 7]]):
            sheet.write_row(at, 0, row)
        sheet.merge_range("C2:C3", "Rings")
    shop.load(path)
    assert shop.orders() == [("W1", "Rings", 5, None), ("W2", "Rings", 7, None)]


@pytest.mark.parametrize(("cell", "line"), [("smt 2", "SMT 2"), ("", None), ("any", None)])
def test_a_short_list_moves_or_frees_an_order_that_is_begun(shop, cell, line):
    shop.load("WO,Card,Qty,Done,Line\nW1,Plaits,9,4,SMT 1")
    shop.load(f"Order,Line\nW1,{cell}")
    assert shop.rows("SELECT line_id, order_qty, done_front FROM card_order") == [(line, 9, 4)]


STATUSES = {
    Status.FINISHED: "Closed|Order complete|Fully shipped|90 - Closed|Shipped/Invoiced|REL CNF PRC|100% complete|Fermé",
    Status.CANCELLED: "Cancelled by Acme|Canceled (duplicate)|EROF LÖVM|Closed, cancelled",
    Status.HELD: "On hold - no parts|Credit hold|ONHOLD",
    Status.OPEN: "Released|Not started|Part completed|Kit complete|REL PCNF PDLV|Ferme|In progress",
    None: "Parts delivered|Back done|50% complete|200 done|Done - back|Done?|Hold released|Cancel requested|SMT DLV",
}


@pytest.mark.parametrize("status", STATUSES)
def test_only_a_whole_known_phrase_closes_an_order(status):
    phrases = STATUSES[status].split("|")
    assert {phrase: status_of(phrase) for phrase in phrases} == dict.fromkeys(phrases, status)


@pytest.mark.parametrize(("stored", "listed"), [("Lu\u0308fter", "Lüfter"), ("Lüfter", "Lu\u0308fter")])
def test_a_card_is_found_however_its_accents_are_encoded(shop, stored, listed):
    shop.edit(f"INSERT INTO card (card_id) VALUES ('{stored}')")
    shop.load(f"WO,Card,Qty\nW1,{listed},5")
    assert shop.orders() == [("W1", stored, 5, None)]


def test_a_planner_adds_words_of_their_own(shop, tmp_path, monkeypatch):
    words = {
        "statuses": "status,phrases\nfinished,Valmis\nopen,Draft",
        "priorities": "weight,words\n5,Kiire",
        "units": "unit,words\nthousands,tuhatta",
        "languages": "languages\nfi",
        "cells": "meaning,words\nat once,heti",
    }
    (folder := tmp_path / "words").mkdir()
    for name, text in words.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    with monkeypatch.context() as patch:
        patch.setenv(vocabulary.FOLDER_VARIABLE, str(folder))
        shop.load(
            "WO,Card,Qty (tuhatta),Due,Status,Priority\nW1,Plaits,2,5 tammikuuta 2027,Draft,Kiire\n"
            "W2,Plaits,1,heti,Valmis,\nW3,Plaits,1,heti,,"
        )
    vocabulary.refresh()
    assert shop.orders() == [("W1", "Plaits", 2000, "2027-01-05"), ("W3", "Plaits", 1000, "2026-12-18")]
    assert shop.rows("SELECT max(priority) FROM card_order") == [(5,)]
