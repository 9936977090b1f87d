-- A history of version 1, which every later release must read. Never write it again.
-- 30 minutes of running and a jam of 5: 3,420 good, 60 rejected, and 3 left in the pockets.
PRAGMA application_id = 1398035031;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE alarms (id INTEGER PRIMARY KEY, at REAL, alarm INTEGER, detail TEXT, over_at REAL);
INSERT INTO "alarms" VALUES(4294967302,1741954800.0,40,'<b>x</b>',1741955100.0);
CREATE TABLE clock_changes (id INTEGER PRIMARY KEY, at REAL, by_s REAL);
CREATE TABLE commands (
    id INTEGER PRIMARY KEY, at REAL, kind TEXT, number INTEGER, refusal INTEGER);
INSERT INTO "commands" VALUES(4294967309,1741955700.0,'command',3,0);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY, is_virtual INTEGER, shift_hours REAL, day_starts TEXT, dose_ul REAL,
    at REAL, last_at REAL, good INTEGER, rejected INTEGER, loaded INTEGER, missed_windows INTEGER);
INSERT INTO "runs" VALUES(0,0,8.0,'00:00',4.0,1741953600.0,1741953600.0,0,0,0,0);
INSERT INTO "runs" VALUES(1,0,8.0,'00:00',4.0,1741953600.0,1741955700.0,3420,60,3483,0);
CREATE TABLE slices (
    id INTEGER PRIMARY KEY, at REAL, activity INTEGER, cause INTEGER, product TEXT,
    rate_per_s REAL, dose_ul REAL, seconds REAL, good INTEGER, lost INTEGER, shots INTEGER,
    no_tube INTEGER, no_shot INTEGER, open_time INTEGER, not_assembled INTEGER, not_ejected INTEGER, missed_window INTEGER, doubtful_reading INTEGER, interrupted INTEGER, unknown INTEGER);
INSERT INTO "slices" VALUES(4294967300,1741953600.0,2,NULL,'tube-100',2.0,4.0,900.0,1710,0,1740,30,0,0,0,0,0,0,0,0);
INSERT INTO "slices" VALUES(4294967301,1741954500.0,2,NULL,'tube-100',2.0,4.0,300.0,570,0,580,10,0,0,0,0,0,0,0,0);
INSERT INTO "slices" VALUES(4294967305,1741954800.0,3,40,'tube-100',2.0,4.0,300.0,0,0,0,0,0,0,0,0,0,0,0,0);
INSERT INTO "slices" VALUES(4294967307,1741955100.0,2,NULL,'tube-100',2.0,4.0,300.0,570,0,580,10,0,0,0,0,0,0,0,0);
INSERT INTO "slices" VALUES(4294967308,1741955400.0,2,NULL,'tube-100',2.0,4.0,300.0,570,0,580,10,0,0,0,0,0,0,0,0);
INSERT INTO "slices" VALUES(4294967311,1741955700.0,0,NULL,'tube-100',2.0,4.0,0.0,0,0,0,0,0,0,0,0,0,0,0,0);
CREATE TABLE states (
    id INTEGER PRIMARY KEY, at REAL, state INTEGER, mode INTEGER, first_cause INTEGER);
INSERT INTO "states" VALUES(4294967299,1741953600.0,6,1,NULL);
INSERT INTO "states" VALUES(4294967303,1741954800.0,11,1,40);
INSERT INTO "states" VALUES(4294967306,1741955100.0,6,1,NULL);
INSERT INTO "states" VALUES(4294967310,1741955700.0,2,1,60);
CREATE TABLE stops (
    id INTEGER PRIMARY KEY, at REAL, cause INTEGER, detail TEXT, seconds REAL, restart_s REAL,
    aborted INTEGER, ended_by TEXT);
INSERT INTO "stops" VALUES(4294967304,1741954800.0,40,'',300.0,0.0,0,'restart');
CREATE TABLE tasks (
    name TEXT PRIMARY KEY, turning_s REAL, cycles INTEGER, since_at REAL, signed_at REAL
    ) WITHOUT ROWID;
INSERT INTO "tasks" VALUES('change the filters',1800.0,0,1741953600.0,NULL);
INSERT INTO "tasks" VALUES('check the belt',1800.0,0,1741953600.0,NULL);
INSERT INTO "tasks" VALUES('clean the sensors',1800.0,0,1741953600.0,NULL);
INSERT INTO "tasks" VALUES('service the dispenser valve',1800.0,3480,1741953600.0,NULL);
INSERT INTO "tasks" VALUES('test the vapour detector',1800.0,0,1741953600.0,NULL);
CREATE INDEX slices_at ON slices (at);
CREATE INDEX stops_at ON stops (at);
CREATE INDEX alarms_active ON alarms (id) WHERE over_at IS NULL;
COMMIT;
