-- The small plant of the workbook to fill in. It is illustrative: every figure is invented.

INSERT INTO line (line_id, line_description, capacity_hours, flipper_after, changeover_time, card_change_time)
VALUES ('L1', 'Illustrative: three machines and a flipper', 80, 1, 600, 300),
       ('L2', 'Illustrative: two machines', 80, NULL, 600, 300);

INSERT INTO machine (machine_id, machine_description, line_id, position, machine_type, total_slots, card_load_time,
                     time_to_change_feeder)
VALUES ('L1-1', 'Chip shooter', 'L1', 1, 'chip shooter', 120, 4, 45),
       ('L1-2', 'Chip shooter', 'L1', 2, 'chip shooter', 120, 4, 45),
       ('L1-3', 'Flexible placer', 'L1', 3, 'flexible placer', 240, 5, 60),
       ('L2-1', 'Chip shooter', 'L2', 1, 'chip shooter', 120, 4, 45),
       ('L2-2', 'Flexible placer', 'L2', 2, 'flexible placer', 240, 5, 60);

-- Not every package class fits a chip shooter.
INSERT INTO placement_rule (machine_type, component_size, slots_used, time_to_place)
VALUES ('chip shooter', '0201', 1, 0.12),
       ('chip shooter', '0402', 1, 0.10),
       ('chip shooter', '0603', 1, 0.10),
       ('chip shooter', '0805', 1, 0.10),
       ('chip shooter', '1206', 1, 0.12),
       ('chip shooter', 'SOT23', 1, 0.14),
       ('chip shooter', 'TANT', 2, 0.22),
       ('chip shooter', 'SO8', 2, 0.28),
       ('flexible placer', '0201', 1, 0.45),
       ('flexible placer', '0402', 1, 0.40),
       ('flexible placer', '0603', 1, 0.35),
       ('flexible placer', '0805', 1, 0.35),
       ('flexible placer', '1206', 1, 0.35),
       ('flexible placer', 'SOT23', 1, 0.40),
       ('flexible placer', 'TANT', 1, 0.45),
       ('flexible placer', 'SO8', 1, 0.50),
       ('flexible placer', 'SO16', 2, 0.60),
       ('flexible placer', 'PLCC', 2, 0.90),
       ('flexible placer', 'QFP', 3, 1.40),
       ('flexible placer', 'BGA', 3, 2.00),
       ('flexible placer', 'OTHER', 3, 2.50);

INSERT INTO component (component_id, component_description, component_size, placed_by_hand)
VALUES ('EXAMPLE-R', 'Resistor 10k', '0603', 0), ('EXAMPLE-U', 'Microcontroller', 'QFP', 0),
       ('EXAMPLE-J', 'Pin header', 'THT', 1);

INSERT INTO component_mach (component_id, machine_id, time_to_place) VALUES ('EXAMPLE-U', 'L2-2', 2);

INSERT INTO card (card_id, card_description)
VALUES ('EXAMPLE-1', 'Example controller'), ('EXAMPLE-2', 'Example display');

INSERT INTO card_line (card_id, line_id, feasible_assignment) VALUES ('EXAMPLE-2', 'L2', 0);

INSERT INTO component_card (card_id, component_id, side, component_qty)
VALUES ('EXAMPLE-1', 'EXAMPLE-R', 'F', 12), ('EXAMPLE-1', 'EXAMPLE-R', 'B', 30), ('EXAMPLE-1', 'EXAMPLE-U', 'F', 1),
       ('EXAMPLE-1', 'EXAMPLE-J', 'F', 2), ('EXAMPLE-2', 'EXAMPLE-R', 'F', 8);
