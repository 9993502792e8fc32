-- How `import-bom` turns the spelling of a package into a class of placement_rule. Users may add and edit rows.
--
-- A pattern is held against the package in capitals without its library, spaces or punctuation: SOT-23-5 is SOT235.
-- In a pattern, * is any text and ? any one character. A chip size is found in any spelling and put in front, in
-- inches: C_0603_1608Metric is CHIP0603C06031608METRIC. Of the patterns that fit, the highest priority wins, and
-- then the longest.
CREATE TABLE package_rule (
    pattern        TEXT PRIMARY KEY CHECK (typeof(pattern) = 'text' AND trim(pattern) <> ''),
    component_size TEXT NOT NULL,
    placed_by_hand INTEGER NOT NULL DEFAULT 0 CHECK (placed_by_hand IN (0, 1)),
    priority       INTEGER NOT NULL DEFAULT 10  -- above every rule below, so that a user's own comes first
);

WITH class (component_size, placed_by_hand, priority, patterns) AS (VALUES
    ('0201', 0, 3, '["CHIP01005*", "CHIP0201*"]'),
    ('0402', 0, 3, '["CHIP0402*"]'),
    ('0603', 0, 3, '["CHIP0603*", "*SOD523*", "*SOD923*"]'),
    ('0805', 0, 3, '["CHIP0805*", "*SOD323*"]'),
    ('1206', 0, 3, '["CHIP1008*", "CHIP1206*", "CHIP1210*", "*SOD12[38]*", "*SOD80*", "*MINIMELF*", "*LL34*"]'),
    ('SOT23', 0, 4, '["*SOT23*", "*SOT25*", "*SOT26*", "*SOT143*", "*SOT323*", "*SOT353*", "*SOT363*", "*SOT416*",
                     "*SOT523*", "*SOT563*", "*SOT666*", "*SOT723*", "*SOT65P*", "*SOT95P*", "*SC59*", "*SC70*",
                     "*SC88*", "*TSOP5", "TSOP6*"]'),
    ('TANT', 0, 4, '["CHIP18*", "CHIP2*", "*TANT*", "CPEIA*", "CAPMP*", "CASE[A-E]*", "SM[ABC]", "SM[ABC]2",
                    "SM[ABC]L*", "DSM[ABC]*", "*DO214*", "DIOM*", "*SOT89*", "MELF*", "CRYSTAL*SMD*", "OSCSMD*"]'),
    ('SO8', 0, 5, '["*SO8*", "*SOIC8*", "*SOP8*", "*SOP10*", "SO08*", "*SOIC127P*8N", "*SOT223*", "SO223*", "SMD8",
                   "*DFN*", "*SON[0-9]*"]'),
    ('SO16', 0, 2, '["SO[12]*", "*SOIC*", "*SOP*", "*DPAK*", "*D2PAK*", "*TO252*", "*TO263*", "*CPELEC*", "CAPAE*",
                    "PANASONIC[A-G]*"]'),
    ('PLCC', 0, 2, '["*PLCC*", "*QFN*", "*LGA*", "*LFCSP*", "*MLF*"]'),
    ('QFP', 0, 5, '["*QFP*"]'),
    ('BGA', 0, 5, '["*BGA*", "*WLCSP*", "CSP*"]'),
    ('OTHER', 0, 7, '["*HEADER*SM[DT]*", "*SOCKET*SM[DT]*", "*SM[DT]*HEADER*", "*DIP*SM[DT]*", "*HC49*SM*"]'),
    ('OTHER', 0, 1, '["*SM[DT]*"]'),
    ('THT', 1, 6, '["THT*", "*THT", "*PTH", "*THROUGHHOLE*", "HDRTH*", "DIP*", "PDIP*", "DIL*", "SIP*", "TO92*",
                   "TO220*", "TO247*", "DO35*", "DO41*", "*DO201*", "*AXIAL*", "*RADIAL*", "*HEADER*", "*PINSOCKET*",
                   "PINHD*", "HDR[0-9]X*", "[12]X[0-9]", "[12]X[0-9][0-9]", "*TERMINALBLOCK*", "CDISC*", "LED[35]MM*",
                   "LEDD[35]0MM*"]')
)
INSERT INTO package_rule (pattern, component_size, placed_by_hand, priority)
SELECT pattern.value, component_size, placed_by_hand, priority FROM class, json_each(patterns) AS pattern;
