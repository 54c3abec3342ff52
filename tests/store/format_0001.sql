-- A catalog as qtgraph 0.1.0 wrote it. Every later version must open it whole: never edit it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE codes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	fingerprint TEXT NOT NULL, 
	subsystem BOOLEAN NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	css BOOLEAN NOT NULL, 
	distance INTEGER, 
	witness TEXT, 
	version TEXT NOT NULL, 
	CONSTRAINT uq_codes_fingerprint UNIQUE (fingerprint, subsystem)
);
INSERT INTO "codes" VALUES(1,'06607bda47ef57634c0c155a44ba9dff6b7a58ddd4990d61ec255f2cef91fc0c',0,4,2,1,2,'IIXX','0.1.0');
INSERT INTO "codes" VALUES(2,'be52e6138ea0312138e26acf8859304edfef119657f940f94a4cca1f7cf2b5d8',1,4,1,1,2,'ZZII','0.1.0');
INSERT INTO "codes" VALUES(3,'4371d69e797f516eda3b602dbca5782df2e840cda6cd314cb936dce5b1ce346e',0,5,1,0,NULL,NULL,'0.1.0');
CREATE TABLE edges (
	trellis_id INTEGER NOT NULL, 
	source INTEGER NOT NULL, 
	target INTEGER NOT NULL, 
	parallel INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	CONSTRAINT pk_edges PRIMARY KEY (trellis_id, source, target, parallel), 
	CONSTRAINT fk_edges_trellis_id FOREIGN KEY(trellis_id) REFERENCES trellises (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "edges" VALUES(1,0,1,0,'I');
INSERT INTO "edges" VALUES(1,0,2,0,'X');
INSERT INTO "edges" VALUES(1,0,3,0,'Y');
INSERT INTO "edges" VALUES(1,0,4,0,'Z');
INSERT INTO "edges" VALUES(1,1,5,0,'I');
INSERT INTO "edges" VALUES(1,2,6,0,'X');
INSERT INTO "edges" VALUES(1,3,7,0,'Y');
INSERT INTO "edges" VALUES(1,4,8,0,'Z');
INSERT INTO "edges" VALUES(1,5,9,0,'I');
INSERT INTO "edges" VALUES(1,6,10,0,'X');
INSERT INTO "edges" VALUES(1,7,11,0,'Y');
INSERT INTO "edges" VALUES(1,8,12,0,'Z');
INSERT INTO "edges" VALUES(1,9,13,0,'I');
INSERT INTO "edges" VALUES(1,10,13,0,'X');
INSERT INTO "edges" VALUES(1,11,13,0,'Y');
INSERT INTO "edges" VALUES(1,12,13,0,'Z');
INSERT INTO "edges" VALUES(5,0,1,0,'I');
INSERT INTO "edges" VALUES(5,0,2,0,'Z');
INSERT INTO "edges" VALUES(5,1,3,0,'I');
INSERT INTO "edges" VALUES(5,1,4,0,'Z');
INSERT INTO "edges" VALUES(5,2,5,0,'I');
INSERT INTO "edges" VALUES(5,2,6,0,'Z');
INSERT INTO "edges" VALUES(5,3,7,0,'I');
INSERT INTO "edges" VALUES(5,3,8,0,'Z');
INSERT INTO "edges" VALUES(5,4,9,0,'I');
INSERT INTO "edges" VALUES(5,4,10,0,'Z');
INSERT INTO "edges" VALUES(5,5,11,0,'I');
INSERT INTO "edges" VALUES(5,5,12,0,'Z');
INSERT INTO "edges" VALUES(5,6,13,0,'I');
INSERT INTO "edges" VALUES(5,6,14,0,'Z');
INSERT INTO "edges" VALUES(5,7,15,0,'I');
INSERT INTO "edges" VALUES(5,8,18,0,'Z');
INSERT INTO "edges" VALUES(5,9,17,0,'Z');
INSERT INTO "edges" VALUES(5,10,16,0,'I');
INSERT INTO "edges" VALUES(5,11,16,0,'Z');
INSERT INTO "edges" VALUES(5,12,17,0,'I');
INSERT INTO "edges" VALUES(5,13,18,0,'I');
INSERT INTO "edges" VALUES(5,14,15,0,'Z');
INSERT INTO "edges" VALUES(6,0,1,0,'I');
INSERT INTO "edges" VALUES(6,0,2,0,'X');
INSERT INTO "edges" VALUES(6,1,3,0,'I');
INSERT INTO "edges" VALUES(6,1,4,0,'X');
INSERT INTO "edges" VALUES(6,2,5,0,'I');
INSERT INTO "edges" VALUES(6,2,6,0,'X');
INSERT INTO "edges" VALUES(6,3,7,0,'I');
INSERT INTO "edges" VALUES(6,3,8,0,'X');
INSERT INTO "edges" VALUES(6,4,9,0,'I');
INSERT INTO "edges" VALUES(6,4,10,0,'X');
INSERT INTO "edges" VALUES(6,5,11,0,'I');
INSERT INTO "edges" VALUES(6,5,12,0,'X');
INSERT INTO "edges" VALUES(6,6,13,0,'I');
INSERT INTO "edges" VALUES(6,6,14,0,'X');
INSERT INTO "edges" VALUES(6,7,15,0,'I');
INSERT INTO "edges" VALUES(6,8,18,0,'X');
INSERT INTO "edges" VALUES(6,9,16,0,'X');
INSERT INTO "edges" VALUES(6,10,17,0,'I');
INSERT INTO "edges" VALUES(6,11,17,0,'X');
INSERT INTO "edges" VALUES(6,12,16,0,'I');
INSERT INTO "edges" VALUES(6,13,18,0,'I');
INSERT INTO "edges" VALUES(6,14,15,0,'X');
CREATE TABLE enumerators (
	code_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	counts TEXT NOT NULL, 
	CONSTRAINT pk_enumerators PRIMARY KEY (code_id, kind), 
	CONSTRAINT fk_enumerators_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "enumerators" VALUES(1,'normalizer','[1,0,18,24,21]');
INSERT INTO "enumerators" VALUES(1,'stabilizer','[1,0,0,0,3]');
INSERT INTO "enumerators" VALUES(2,'normalizer','[1,0,18,24,21]');
INSERT INTO "enumerators" VALUES(2,'stabilizer','[1,0,0,0,3]');
CREATE TABLE failures (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	code_id INTEGER NOT NULL, 
	decoder TEXT NOT NULL, 
	noise TEXT NOT NULL, 
	document TEXT NOT NULL, 
	version TEXT NOT NULL, 
	CONSTRAINT fk_failures_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
);
INSERT INTO "failures" VALUES(1,1,'dml','Depolarizing(p)','{"name":"four","n":4,"k":2,"decoder":"dml","noise":"Depolarizing(p)","pieces":[{"from":"0","to":"3/4","from_decimal":0.0,"to_decimal":0.75,"polynomial":"8*p**3/9 - 3*p**2 + 3*p"}],"leading_order":{"coefficient":"3","degree":1},"pseudo_threshold":null,"pseudo_threshold_exact":null,"undetected":"4*p**4/3 - 28*p**3/9 + 2*p**2","at":null,"value":null,"value_decimal":null}','0.1.0');
CREATE TABLE names (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	code_id INTEGER NOT NULL, 
	generators TEXT NOT NULL, 
	CONSTRAINT uq_names_name UNIQUE (name), 
	CONSTRAINT fk_names_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
);
INSERT INTO "names" VALUES(1,'four',1,'XXXX,ZZZZ');
INSERT INTO "names" VALUES(2,'four-y',1,'XXXX,YYYY');
INSERT INTO "names" VALUES(3,'gauge',2,'XXII,IIXX,ZIZI,IZIZ');
INSERT INTO "names" VALUES(4,'unfinished',3,'XZZXI,IXZZX,XIXZZ,ZXIXZ');
CREATE TABLE omissions (
	code_id INTEGER NOT NULL, 
	part TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	max_memory BIGINT NOT NULL, 
	max_seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_omissions PRIMARY KEY (code_id, part), 
	CONSTRAINT fk_omissions_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "omissions" VALUES(3,'distance','The normalizer trellis has 2^4 states in the best order found (about 0.0002 seconds; the limit is 1e-09 seconds).',12884901888,1.0e-09);
INSERT INTO "omissions" VALUES(3,'enumerators','The stabilizer trellis has 2^4 paths (about 3.04e-05 seconds; the limit is 1e-09 seconds).',12884901888,1.0e-09);
CREATE TABLE orders (
	code_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	qubits TEXT NOT NULL, 
	edges_before TEXT NOT NULL, 
	edges_after TEXT NOT NULL, 
	optimal BOOLEAN NOT NULL, 
	CONSTRAINT pk_orders PRIMARY KEY (code_id, kind), 
	CONSTRAINT fk_orders_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "orders" VALUES(1,'multigoal','[0,1,2,3]','148','148',1);
CREATE TABLE runs (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	created TEXT NOT NULL, 
	version TEXT NOT NULL, 
	seed TEXT, 
	document TEXT NOT NULL
);
INSERT INTO "runs" VALUES(1,'2026-12-21T12:13:01+00:00','0.1.0','5','{"claims":[{"id":"edge-bound","statement":"|E| \u2264 4(2^(m+1) - 4^k - 1)/3.","verdict":"holds","expected":"holds","checked":1,"partial":0,"skipped":0,"skip_reasons":{},"equality":1,"violations":0,"smallest":null,"failures":[],"counterexample":null}],"sources":["four"],"codes":1,"block_codes":0,"unread":0,"graph_limit":10000,"seed":5,"version":"0.1.0","id":null}');
CREATE TABLE trellises (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	code_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	has_graph BOOLEAN NOT NULL, 
	width INTEGER NOT NULL, 
	vertex_count TEXT NOT NULL, 
	edge_count TEXT NOT NULL, 
	operation_count TEXT NOT NULL, 
	vertex_bits TEXT NOT NULL, 
	edge_bits TEXT NOT NULL, 
	alphabet TEXT NOT NULL, 
	spans TEXT NOT NULL, 
	CONSTRAINT uq_trellises_code_id UNIQUE (code_id, kind), 
	CONSTRAINT fk_trellises_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
);
INSERT INTO "trellises" VALUES(1,1,'stabilizer',1,2,'14','16','18','[0,2,2,2,0]','[2,2,2,2]','IXZY','[[0,3,"XXXX",0],[0,3,"ZZZZ",0]]');
INSERT INTO "trellises" VALUES(2,1,'normalizer',0,2,'14','40','66','[0,2,2,2,0]','[2,4,4,2]','IXZY','[[0,1,"XX",0],[0,1,"ZZ",0],[1,2,"XX",0],[1,2,"ZZ",0],[2,3,"XX",0],[2,3,"ZZ",0]]');
INSERT INTO "trellises" VALUES(3,1,'multigoal',0,6,'101','148','195','[0,2,4,6,4]','[2,4,6,6]','IXZY','[[0,3,"XXXX",0],[0,3,"ZZZZ",0],[1,4,"XIX",1],[1,4,"ZZ",2],[2,4,"XX",5],[2,4,"ZZ",10]]');
INSERT INTO "trellises" VALUES(4,1,'complete',0,2,'17','52','87','[0,2,2,2,2]','[2,4,4,4]','IXZY','[[0,1,"XX",0],[0,1,"ZZ",0],[1,2,"XX",0],[1,2,"ZZ",0],[2,3,"XX",0],[2,3,"ZZ",0],[3,4,"X",2],[3,4,"Z",1]]');
INSERT INTO "trellises" VALUES(5,1,'css-x',1,3,'19','22','25','[0,1,2,3,2]','[1,2,3,3]','IZ','[[0,3,"ZZZZ",0],[1,4,"ZZ",1],[2,4,"ZZ",3]]');
INSERT INTO "trellises" VALUES(6,1,'css-z',1,3,'19','22','25','[0,1,2,3,2]','[1,2,3,3]','IX','[[0,3,"XXXX",0],[1,4,"XIX",1],[2,4,"XX",3]]');
INSERT INTO "trellises" VALUES(7,2,'stabilizer',0,2,'14','16','18','[0,2,2,2,0]','[2,2,2,2]','IXZY','[[0,3,"XXXX",0],[0,3,"ZZZZ",0]]');
INSERT INTO "trellises" VALUES(8,2,'normalizer',0,2,'14','40','66','[0,2,2,2,0]','[2,4,4,2]','IXZY','[[0,1,"XX",0],[0,1,"ZZ",0],[1,2,"XX",0],[1,2,"ZZ",0],[2,3,"XX",0],[2,3,"ZZ",0]]');
INSERT INTO "trellises" VALUES(9,2,'multigoal',0,4,'33','68','103','[0,2,3,4,2]','[2,4,5,4]','IXZY','[[0,1,"XX",0],[0,2,"ZIZ",0],[1,4,"XIX",1],[1,3,"ZIZ",0],[2,3,"XX",0],[2,4,"ZZ",2]]');
INSERT INTO "trellises" VALUES(10,2,'complete',0,2,'17','52','87','[0,2,2,2,2]','[2,4,4,4]','IXZY','[[0,1,"XX",0],[0,1,"ZZ",0],[1,2,"XX",0],[1,2,"ZZ",0],[2,3,"XX",0],[2,3,"ZZ",0],[3,4,"X",2],[3,4,"Z",1]]');
INSERT INTO "trellises" VALUES(11,2,'css-x',0,2,'13','18','23','[0,1,2,2,1]','[1,2,3,2]','IZ','[[0,2,"ZIZ",0],[1,3,"ZIZ",0],[2,4,"ZZ",1]]');
INSERT INTO "trellises" VALUES(12,2,'css-z',0,2,'11','14','17','[0,1,1,2,1]','[1,2,2,2]','IX','[[0,1,"XX",0],[1,4,"XIX",1],[2,3,"XX",0]]');
INSERT INTO "trellises" VALUES(13,3,'stabilizer',0,4,'42','56','70','[0,2,4,4,2,0]','[2,4,4,4,2]','IXZY','[[0,3,"XZZX",0],[0,3,"ZYYZ",0],[1,4,"XZZX",0],[1,4,"ZYYZ",0]]');
INSERT INTO "trellises" VALUES(14,3,'normalizer',0,4,'42','104','166','[0,2,4,4,2,0]','[2,4,6,4,2]','IXZY','[[0,2,"XYX",0],[0,2,"ZXZ",0],[1,3,"XYX",0],[1,3,"ZXZ",0],[2,4,"XYX",0],[2,4,"ZXZ",0]]');
INSERT INTO "trellises" VALUES(15,3,'multigoal',0,6,'105','164','223','[0,2,4,6,4,2]','[2,4,6,6,4]','IXZY','[[0,3,"XZZX",0],[0,3,"ZYYZ",0],[1,4,"XZZX",0],[1,4,"ZYYZ",0],[2,5,"XYX",2],[2,5,"ZXZ",1]]');
INSERT INTO "trellises" VALUES(16,3,'complete',0,4,'69','212','355','[0,2,4,4,4,4]','[2,4,6,6,6]','IXZY','[[0,2,"XYX",0],[0,2,"ZXZ",0],[1,3,"XYX",0],[1,3,"ZXZ",0],[2,4,"XYX",0],[2,4,"ZXZ",0],[3,5,"XY",2],[3,5,"ZX",1],[4,5,"X",11],[4,5,"Z",6]]');
CREATE TABLE verdicts (
	code_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	claim TEXT NOT NULL, 
	verdict TEXT NOT NULL, 
	detail TEXT NOT NULL, 
	CONSTRAINT pk_verdicts PRIMARY KEY (code_id, position), 
	CONSTRAINT fk_verdicts_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "verdicts" VALUES(1,0,'biproper','holds','not examined: normalizer, multigoal, complete');
INSERT INTO "verdicts" VALUES(1,1,'rectangular','holds','not examined: normalizer, multigoal, complete');
INSERT INTO "verdicts" VALUES(1,2,'state-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,3,'wolf-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,4,'vertex-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,5,'edge-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,6,'operation-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,7,'css-state-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,8,'css-vertex-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(1,9,'css-edge-bound-corrected','holds','with equality');
INSERT INTO "verdicts" VALUES(1,10,'css-total-bound','holds','');
INSERT INTO "verdicts" VALUES(2,0,'biproper','skipped','no graph');
INSERT INTO "verdicts" VALUES(2,1,'rectangular','skipped','no graph');
INSERT INTO "verdicts" VALUES(2,2,'state-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,3,'wolf-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,4,'vertex-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,5,'edge-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,6,'operation-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,7,'css-state-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,8,'css-vertex-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,9,'css-edge-bound-corrected','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(2,10,'css-total-bound','skipped','a subsystem code');
INSERT INTO "verdicts" VALUES(3,0,'biproper','skipped','no graph');
INSERT INTO "verdicts" VALUES(3,1,'rectangular','skipped','no graph');
INSERT INTO "verdicts" VALUES(3,2,'state-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(3,3,'wolf-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(3,4,'vertex-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(3,5,'edge-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(3,6,'operation-bound','holds','with equality');
INSERT INTO "verdicts" VALUES(3,7,'css-state-bound','skipped','not CSS');
INSERT INTO "verdicts" VALUES(3,8,'css-vertex-bound','skipped','not CSS');
INSERT INTO "verdicts" VALUES(3,9,'css-edge-bound-corrected','skipped','not CSS');
INSERT INTO "verdicts" VALUES(3,10,'css-total-bound','skipped','not CSS');
CREATE TABLE vertices (
	trellis_id INTEGER NOT NULL, 
	vertex INTEGER NOT NULL, 
	depth INTEGER NOT NULL, 
	coset TEXT, 
	CONSTRAINT pk_vertices PRIMARY KEY (trellis_id, vertex), 
	CONSTRAINT fk_vertices_trellis_id FOREIGN KEY(trellis_id) REFERENCES trellises (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "vertices" VALUES(1,0,0,NULL);
INSERT INTO "vertices" VALUES(1,1,1,NULL);
INSERT INTO "vertices" VALUES(1,2,1,NULL);
INSERT INTO "vertices" VALUES(1,3,1,NULL);
INSERT INTO "vertices" VALUES(1,4,1,NULL);
INSERT INTO "vertices" VALUES(1,5,2,NULL);
INSERT INTO "vertices" VALUES(1,6,2,NULL);
INSERT INTO "vertices" VALUES(1,7,2,NULL);
INSERT INTO "vertices" VALUES(1,8,2,NULL);
INSERT INTO "vertices" VALUES(1,9,3,NULL);
INSERT INTO "vertices" VALUES(1,10,3,NULL);
INSERT INTO "vertices" VALUES(1,11,3,NULL);
INSERT INTO "vertices" VALUES(1,12,3,NULL);
INSERT INTO "vertices" VALUES(1,13,4,'IIII');
INSERT INTO "vertices" VALUES(5,0,0,NULL);
INSERT INTO "vertices" VALUES(5,1,1,NULL);
INSERT INTO "vertices" VALUES(5,2,1,NULL);
INSERT INTO "vertices" VALUES(5,3,2,NULL);
INSERT INTO "vertices" VALUES(5,4,2,NULL);
INSERT INTO "vertices" VALUES(5,5,2,NULL);
INSERT INTO "vertices" VALUES(5,6,2,NULL);
INSERT INTO "vertices" VALUES(5,7,3,NULL);
INSERT INTO "vertices" VALUES(5,8,3,NULL);
INSERT INTO "vertices" VALUES(5,9,3,NULL);
INSERT INTO "vertices" VALUES(5,10,3,NULL);
INSERT INTO "vertices" VALUES(5,11,3,NULL);
INSERT INTO "vertices" VALUES(5,12,3,NULL);
INSERT INTO "vertices" VALUES(5,13,3,NULL);
INSERT INTO "vertices" VALUES(5,14,3,NULL);
INSERT INTO "vertices" VALUES(5,15,4,'IIII');
INSERT INTO "vertices" VALUES(5,16,4,'IZZI');
INSERT INTO "vertices" VALUES(5,17,4,'IZIZ');
INSERT INTO "vertices" VALUES(5,18,4,'IIZZ');
INSERT INTO "vertices" VALUES(6,0,0,NULL);
INSERT INTO "vertices" VALUES(6,1,1,NULL);
INSERT INTO "vertices" VALUES(6,2,1,NULL);
INSERT INTO "vertices" VALUES(6,3,2,NULL);
INSERT INTO "vertices" VALUES(6,4,2,NULL);
INSERT INTO "vertices" VALUES(6,5,2,NULL);
INSERT INTO "vertices" VALUES(6,6,2,NULL);
INSERT INTO "vertices" VALUES(6,7,3,NULL);
INSERT INTO "vertices" VALUES(6,8,3,NULL);
INSERT INTO "vertices" VALUES(6,9,3,NULL);
INSERT INTO "vertices" VALUES(6,10,3,NULL);
INSERT INTO "vertices" VALUES(6,11,3,NULL);
INSERT INTO "vertices" VALUES(6,12,3,NULL);
INSERT INTO "vertices" VALUES(6,13,3,NULL);
INSERT INTO "vertices" VALUES(6,14,3,NULL);
INSERT INTO "vertices" VALUES(6,15,4,'IIII');
INSERT INTO "vertices" VALUES(6,16,4,'IXIX');
INSERT INTO "vertices" VALUES(6,17,4,'IXXI');
INSERT INTO "vertices" VALUES(6,18,4,'IIXX');
CREATE INDEX ix_names_code_id ON names (code_id);
CREATE INDEX ix_failures_code_id ON failures (code_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('codes',3);
INSERT INTO "sqlite_sequence" VALUES('trellises',16);
INSERT INTO "sqlite_sequence" VALUES('names',4);
INSERT INTO "sqlite_sequence" VALUES('failures',1);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
COMMIT;
