"""What people and ERP systems call each column.

A name is a header without its spaces and punctuation, in any case. Each entry has one or more lists of names, and a
header from an earlier list wins over one from a later list. In a name, * is any text; such a name counts only where
the column's cells fit its meaning.
"""

Names = tuple[str, ...]

_QUANTITY = (
    "qty quantity qnty menge anzahl stückzahl quantité qté cantidad cant quantità qtà quantidade qtd qtde aantal ilość "
    "množství antal mennyiség количество 数量 수량 pcs pieces"
)
_VAGUE_QUANTITY = "count amount units stück"
DESCRIPTION = (
    "description desc beschreibung bezeichnung descripción descrizione descrição désignation libellé omschrijving opis "
    "描述",
    "name title",
)
_PART = (
    "part partid partno partnumber partnum pn material materialno materialnumber teilenummer 料号 item itemno "
    "itemnumber itemnum itemid itemcode article articleno articlenumber artikel artikelnr artikelnummer materialnummer "
    "materialnr matnr sachnummer sachnr teil teilenr sku stockcode stockitem partcode articolo artículo codicearticolo "
    "codearticle référencearticle artigo indeks 物料 物料编码 物料编号 品目 品番 품번"
)

LINE: Names = (
    "line lineno linename linenumber smtline assemblyline productionline linie ligne línea linha lijn linia 产线 线别 "
    "ライン smdlinie smtlinie smdline ligneCMS fertigungslinie lines",
)
LINE_OF_ORDER: Names = (
    f"{LINE[0]} assignedline plannedline",
    "workcenter workcentre workctr resource resourceid resourcegroup arbeitsplatz postedecharge centrodetrabajo",
)
CAPACITY: Names = (
    "capacity hours availablehours hoursavailable hoursperweek weeklyhours available kapazität capacité capacidad "
    "capacità capaciteit stunden wochenstunden heures horas ore uren hoursweek hrs hperweek hrsperweek 产能",
    "*capacit* *kapazit* *available* *verfügbar* *disponib* *perweek *prowoche *perwoche *semaine *semana *settiman*",
    "workinghours *permonth *promonat",
)
FLIPPER: Names = (
    "flipper flipperposition flipperaftermachine flipperafterposition flipafter wender wendestation inverterafter",
)
CHANGEOVER: Names = (
    "changeover setuptime setup rüstzeit rüsten umrüstzeit umrüsten changementdesérie cambio attrezzaggio omsteltijd "
    "przezbrojenie 换线时间 换线 段取り時間",
    "*changeover* *setup* *rüst* *changement* *réglage* *cambio* *preparación* *omstel* *przezbroj*",
)
CARD_CHANGE: Names = (
    "cardchange productchange boardchange boardchangetime",
    "*stencil* *program* *schablon* *pochoir* *productchange* *produktwechsel* *jobchange* *boardchange* *cardchange* "
    "*modelchange* *changementdeproduit* *cambiodeproducto* *cambioprodotto* *productwissel*",
)
EFFICIENCY: Names = (
    "oee performance effizienz wirkungsgrad nutzungsgrad rendement trs eficiencia efficienza 效率 eff",
    "uptime utilisation utilization availability verfügbarkeit *efficien* *oee*",
)
OFFLINE_CREW: Names = ("setupcrew offlineoperators vorrüster", "*offline* *vorrüst*")
PREPARED: Names = ("prepared presetup vorgerüstet",)

WEEKDAY: Names = (
    "day days weekdays dayofweek workingdays workdays daysperweek daysweek daysaweek workingdaysperweek tag tage "
    "wochentag wochentage arbeitstage tageprowoche tageperwoche jour jours día días giorno giorni dag dagen dzień dni "
    "星期 曜日",
)
STARTS: Names = (
    "start starttime from begin begins shiftstart startsat von beginn anfang schichtbeginn début heuredébut de inicio "
    "desde inizio dalle van od 开始 开始时间 開始 timefrom fromtime firstshiftstarts",
)
ENDS: Names = (
    "end endtime to until till finish stop shiftend endsat bis ende schichtende fin heurefin à hasta fine alle tot "
    "einde do 结束 结束时间 終了 timeto totime",
)
SHIFTS: Names = (
    "shifts shiftsperday shiftsday noofshifts numberofshifts shiftpattern pattern workinghours workingtime schichten "
    "schichtmodell arbeitszeit arbeitszeiten équipes postes horaires horaire turnos horario turni orario ploegen "
    "zmiany 班次 schichtenprotag schichtenpertag",
    "shift schicht *shift* *schicht* *hours *time *times *zeit *schedule* *calendar*",
)
HOURS_PER_SHIFT: Names = (
    "hourspershift hrspershift hpershift shiftlength shifthours shiftduration schichtlänge schichtdauer "
    "stundenproschicht stundenperschicht stdperschicht heuresparéquipe heuresparposte horasporturno oreperturno",
)
HOURS_PER_DAY: Names = (
    "hoursperday hrsperday hperday dailyhours hoursaday stundenprotag stundenpertag stdpertag heuresparjour "
    "horaspordía orealgiorno",
)
SHIFT_NAME: Names = ("shift shiftno schicht équipe poste turno ploeg zmiana",)
WORKS: Names = ("working active aktiv",)
BREAKS: Names = ("break breaks lunch lunchbreak breaktime pause pausen descanso pausa pauze przerwa 休息",)

MACHINE: Names = (
    "machine machineno machinename machinenumber maschine máquina macchina maszyna 机器 设备",
    "equipment station asset placer mounter automat bestücker anlage gerät équipement equipo",
)
POSITION: Names = (
    "pos order positioninline machineposition sequence seq step reihenfolge ordre orden posición posizione",
)
MODEL: Names = (
    "model machinemodel makemodel makeandmodel modell modèle modelo modello 型号 機種",
    "type typ tipo maschinentyp",
)
TOTAL_SLOTS: Names = (
    "slots feederslots slotcount noofslots numberofslots slotcapacity",
    "feeders lanes tracks spuren *slot* *feedercapacity* *feederposition* *feederinput* *feederlane* *feederplätze* "
    "*stellplätze* *spuren* *emplacement* *ranura* *posiciones* *posizioni* *feeders* *alimentadores* *站位*",
)
REAR_SLOTS: Names = ("*rear*slot* *slot*rear* *slot*back* *back*slot* *spuren*hinten*",)
LOAD_TIME: Names = (
    "loadtime load cardload boardloadtime boardload",
    "cycle ct takt tact *cycle* *takt* *tacttime* *transfer* *transport* *zyklus* *ciclo* *cyclus* *cyklu* *loading* "
    "*ladezeit* *节拍* *周期* boardsperhour panelsperhour boardsperh panelsperh bph",
)
FEEDER_CHANGE: Names = (
    "feederchange feederchangetime changetime feedertime",
    "*feederchange* *feedersetup* *feederswap* *feederload* *perfeeder *feederwechsel* *profeeder *jefeeder "
    "*changement*feeder* *changement*chargeur* *cambio*feeder* *cambio*alimentador* *feederwissel* *reelchange* *换料*",
)
CPH: Names = (
    "ratedcph ratedspeed placementrate placementspeed componentsperhour placementsperhour partsperhour",
    "speed rate *cph* *speed* *perhour *perh *leistung* *cadence* *vitesse* *velocid* *velocit* *snelheid* *速度* "
    "*wydajność* *throughput* pph uph",
)

PACKAGE: Names = (
    "size package packageclass class packagesize footprint case gehäuse bauform boîtier 封装",
    "packagetype componenttype componentclass encapsulado pkg",
)
SLOTS_USED: Names = (
    "slots feederslots slotsneeded spuren lanes",
    "width feederwidth tape tapewidth tapesize feeder feedersize feedertype gurt gurtbreite largeurbande bande cinta",
)
PLACE_TIME: Names = (
    "placetime placementtime time place placement timeperplacement",
    "seconds zeit temps tiempo tempo *perplacement *perpart *percomponent *bestückzeit* *tact* *takt*",
)
COMPONENT: Names = (
    "component componentno componentnumber part partid partno partnumber pn mpn material bauteil teilenummer "
    "composant componente 料号",
    _PART,
    "*partnumber *partno",
)
BY_HAND: Names = ("hand byhand handplaced manual tht throughhole",)
STOCK: Names = (
    "stock onhand qtyonhand quantityonhand onhandqty instock qtyinstock quantityinstock stockquantity inventory "
    "unrestricted unrestricteduse labst physicalinventory bestand lagerbestand freiverwendbar existencias giacenza "
    "voorraad estoque stan 库存 库存数量 在庫 在庫数",
    "available qtyavailable availableqty availablequantity freestock availablephysical verfügbar disponible",
    "*onhand* *stock *bestand",
)
CAN_PLACE: Names = ("feasible allowed canplace possible",)

CARD: Names = (
    "card cardno cardnumber cardtype board boardid boardno pcb pcba assembly assemblyno product productid karte "
    "baugruppe carte tarjeta 板卡",
)
CARD_IN_LIST: Names = (
    f"{CARD[0]} assemblynumber assy assyno productcode productno productnumber produkt produit producto prodotto "
    "produto scheda placa platine finishedgood fg 产品 产品编码 机种 製品",
    f"{_PART} sourceno model internalreference",
    "*partnum *partnumber *partno *itemno *itemnumber *itemcode *assembly *productid *product code código codice",
)
ORDERED: Names = (
    f"{_QUANTITY} productionquantity demand buildqty buildquantity orderqty weeklyqty qtytobuild orderquantity "
    "qtyordered quantityordered ordered orderedqty orderedquantity prodqty productqty woqty jobqty targetqty "
    "targetquantity totalorderquantity plannedqty plannedquantity qtyplanned qtyrequired requiredqty quantityrequired "
    "requiredquantity quantitytoproduce qtytoproduce toproduce startquantity gamng psmng auftragsmenge sollmenge "
    "gesamtmenge bestellmenge planmenge geplantemenge fertigungsmenge "
    "qtécommandée quantitécommandée qtéprévue quantitéprévue qtélancée "
    "cantidadpedida cantidadplanificada qtàordinata quantitàordinata 订单数量 计划数量 工单数量 指示数",
    f"{_VAGUE_QUANTITY} volume boards boardqty lotsize batchsize losgröße soll required released",
    "*qty* *quantit* *menge* *qté* *cantidad* *qtà* *aantal* *ilość* *数量*",
)
OPEN: Names = (
    "open openqty qtyopen openquantity quantityopen remaining remainingqty qtyremaining remainingquantity "
    "quantityremaining outstanding balance baldue balancedue qtydue left qtyleft togo offen offenemenge restmenge rest "
    "reste resteàproduire resteàfaire pendiente saldo residuo pozostało 未完成数量 未交数量 剩余数量 残数 "
    "qtybo boqty",
    "*open* *remain* *outstanding* *balance* *left* *unfinished* *notcomplete* *backorder* *offen* rest* *restant* "
    "*reste* *pendiente* *pendente* *residu* *rimanent* *pozosta* *zbývá* *未完* *剩余* "
    "*tocomplete* *tobe* *todeliver* *toship* "
    "*tofinish* *tomake* *notdeliver* *notship* *undeliver* *unship* *incomplet* *uncomplet* *unbuilt* *noch* "
    "*àlivrer* *àfabriquer* *porfabricar* *porentregar* *daprodurre*",
)
COMPLETED_SHARE: Names = (
    "percentcomplete percentcompleted percentagecomplete percentdone pctcomplete pctdone fertigstellungsgrad",
)
COMPLETED: Names = (
    "completed qtycompleted completedqty quantitycompleted qtycomplete done qtydone built qtybuilt made produced "
    "qtyproduced finished finishedquantity qtyfinished confirmedquantity yield gutmenge igmng istmenge gefertigt "
    "fertig 完成数量 完工数量 完了数",
    "delivered deliveredquantity received qtyreceived wemng geliefertemenge geliefert shipped qtyshipped delqty qtydel",
    "*complet* *done* *built* *produced* *finished* *delivered* *received* *shipped* *gefertigt* *geliefert* *fertig "
    "*rückgemeldet* *réalisé* *produite* *fabriqué* *livré* *fabricad* *producid* *produzid* *terminad* *entregad* "
    "*prodotta* *versat* *gereed* *wykonan* *vyrobeno* *完成* *完工* *入库* *rcvd* *recd* *receipt* "
    "*abgeschlossen* *evas* *rapporter*",
)
PANELS: Names = (
    "panels panelqty qtypanels panelquantity quantitypanels noofpanels numberofpanels panelcount anzahlnutzen "
    "nutzenanzahl panneaux paneles",
)
PER_PANEL: Names = (
    "perpanel panelisation panelization up nup ups nutzenfaktor bpp 拼板数",
    "panelsize arraysize nutzengröße panel array nutzen multiple",
    "*perpanel *perarray *pronutzen *jenutzen *pernutzen *parpanneau *parflan *porpanel *perpannello",
)
UNIT: Names = (
    "uom um ium unitofmeasure unitofmeasurecode units baseunit baseunitofmeasure bun gmein meins me einheit "
    "mengeneinheit unité unidad udm unità eenheid jm 单位 単位",
    "*uom* *unitofmeasure* *einheit",
)
STATUS: Names = (
    "state orderstatus wostatus jobstatus systemstatus statut état estado estatus stato situação stav 状态 状態",
    "*status *state",
)
CLOSED: Names = (
    "cancelled canceled complete completed done finished deleted onhold hold storniert erledigt abgeschlossen soldé",
    "*closed *jobcomplete *ordercomplete *cancelled *held *deletionflag",
)
IS_OPEN: Names = ("open active offen", "*openorder *openline *openrelease")
REVISION: Names = ("rev revisionnum revisionno revisionlevel revlevel version issue index änderungsstand indice 版本",)
ORDER: Names = (
    "workorder workorderno workordernumber workorderid worksorder worksorderno worksordernumber wo wono wonumber job "
    "jobno jobnum jobnumber jobid productionorder productionorderno prodorder prodorderno manufacturingorder mo mono "
    "shoporder aufnr fertigungsauftrag fa fanr of noof numéroof ordredefabrication ordendefabricación "
    "ordendeproducción ordinediproduzione odp ordemdeprodução productieorder werkorder zlecenie 工单 工单号 生产订单 "
    "製造指図",
    "order orderno ordernumber ordernum ordernr production auftrag auftragsnr auftragsnummer ordre orden ordine "
    "commessa op ordem zakázka 订单 订单号 注文番号",
    "salesorder salesorderno so sono customerorder kundenauftrag commande pedido po pono ponumber purchaseorder "
    "documentno documentnumber salesdocument *jobnum *workorder* *orderno *ordernumber *ordernum",
)
ORDER_POSITION: Names = (
    "orderline soline lineitem linenum pos position posnr line lineno linenumber item suffix rel relnum "
    "schedline scheduleline *ordernumline",
    "line* item* ligne* línea* riga*",
)
OPERATION: Names = ("oper op opno operationno oprseq opseq activity routingstep vorgang arbeitsgang *operation*",)
DUE: Names = (
    "due duedate dueby deadline datedeadline fällig fälligkeit fälligkeitsdatum fälligam échéance dateéchéance "
    "datedéchéance vencimiento scadenza datascadenza termin 交期 交货日期 納期 납기",
    "promised promiseddate promisedate confirmeddate confirmeddeliverydate shipdate shipby shippingdate deliverydate "
    "delivery liefertermin lieferdatum datedelivraison délai fechadeentrega fechaentrega dataconsegna leverdatum",
    "required requireddate daterequired reqby reqdate reqduedate needby needdate requesteddate wunschtermin "
    "datedebesoin bedarfstermin leveransdatum",
    "finish finishdate basicfinishdate basicfinish basicfin gltrp eckendtermin eckende enddate endingdate "
    "completiondate endtermin datefin datedefin fechafin datafine einddatum färdigdatum",
    "*due* *deadline* *ship* *deliver* *promis* *requir* *request* *need* *liefer* *livraison* *entrega* *consegna*",
    "*finish* *end* *termin* *fin *prazo* *完工* *完成*",
    "date datum fecha data scheduleddate",
)
DUE_TIME: Names = ("shiptime deliverytime uhrzeit",)
DUE_WEEK: Names = ("week wk cw kw calendarweek kalenderwoche woche semaine semana", "*week *woche *kw")
RELEASE: Names = (
    "releasedate release kitdate kitready kitreadydate materialavailable materialready materialdate earlieststart "
    "notbefore startafter availablefrom freigabe freigabedatum frühesterstart materialverfügbar",
    "*kit* *earliest* *materialavail* *materialready* *partsavail*",
)
PRIORITY: Names = ("prio priorität priorité prioridad priorità prioriteit urgency urgent rush 优先级",)
DONE_FRONT: Names = (
    "frontdone donetop topdone",
    "*done*top* *top*done* *top*complet* *complet*top* *front*done* *done*front* *top*built*",
)
DONE_BACK: Names = (
    "backdone donebottom bottomdone",
    "*done*bot* *bot*done* *bot*complet* *complet*bot* *back*done* *done*back* *bot*built*",
)
TWO_PASS: Names = ("twopasses 2pass twopassonly noflipper",)
SETUP_CLASS: Names = ("alloy solder solderalloy paste solderpaste legierung",)
LEAD_TIME: Names = ("leadtime afterline postsmt postsmttime backendtime nachlauf nachlaufzeit",)
CAN_RUN: Names = ("feasible allowed canrun possible qualified",)
SIDE: Names = ("fb frontback topbottom tb layer seite face lado",)
PLACEMENTS: Names = (
    f"{_QUANTITY} componentquantity placements qtyper qtypercard qtyperboard quantitypercard",
    _VAGUE_QUANTITY,
)
ANY_QUANTITY = f"{_QUANTITY} {_VAGUE_QUANTITY} balance"

FIRST_DAY: Names = (
    f"{STARTS[0]} startdate fromdate datefrom date dates period zeitraum when day "
    "datum tag fecha data jour firstday 日期",
)
LAST_DAY: Names = (f"{ENDS[0]} enddate todate dateto lastday",)
REASON: Names = ("holiday holidayname cause grund feiertag motif raison motivo reden powód 原因",)
DURATION: Names = ("hours length dauer durée duración durata",)

SLOT: Names = (
    "slotno slotnumber feederslot track trackno lane station position pos feederposition feederno feederid location "
    "setno spur platz steckplatz stellplatz emplacement ranura 站位",
)
FIXED: Names = ("permanent locked resident stays static fest festrüstung fixe fijo fisso vast 固定",)
MOUNTED: Names = ("loaded onmachine gerüstet",)

# Headers that have other meanings too, so that the planner is asked to confirm them.
AMBIGUOUS = "panel array nutzen multiple date datum fecha data scheduleddate confirmedquantity"

# Headers that are known to be of no use, so that they are neither taken for anything nor warned of.
UNUSED_IN_LISTS = (
    "*price* *cost* *value* *amount* *total *weight* *hours* *days* *scrap* *reject* *ausschuss* *rebut* *preis* "
    "*wert* *prix* *precio* *importe* *stock* *onhand* *customer *customerno *customerid *kunde* *client* *plant "
    "*werk *site *warehouse* *creat* *modif* *chang* *updat* *enter* *orderdate *dateordered *opened *dateopen "
    "*angelegt* *erfass* *bestelldatum *auftragsdatum *datecommande *fechapedido *start *startdate* *startingdate* "
    "*starttermin *begin* *début *inicio *inizio *actual* *producing *percent* *componentstatus *remainstatus *mrp* "
    "*controller *planner *year *month *routing* no nr id row"
)
UNUSED_IN_SHOP = "*year* *baujahr* *serial* *asset* *inventar* *cost* *price* *heads* *köpfe* *zones* *power* no nr id"
