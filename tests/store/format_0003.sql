-- A catalog in format 0003. Every later version must open it whole: never edit it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE certificates (
	code_id INTEGER NOT NULL, 
	lower INTEGER NOT NULL, 
	upper INTEGER NOT NULL, 
	document TEXT NOT NULL, 
	CONSTRAINT pk_certificates PRIMARY KEY (code_id), 
	CONSTRAINT fk_certificates_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
);
INSERT INTO "certificates" VALUES(1,2,2,'{
"format": "qtgraph certificate 1",
"lower": 2,
"upper": 2,
"only": null,
"seconds": 0.0,
"doubled": false,
"input": [
"XXXX",
"ZZZZ"
],
"witness": [0, 1],
"parts": [
{"checks":[[4,5,6,7,8,9,10,11]],"logicals":[[5,7,9,11],[5,6,9,10]],"search":"graph","symmetries":[]},
{"checks":[[0,1,2,3,8,9,10,11]],"logicals":[[1,2,9,10],[1,3,9,11]],"search":"graph","symmetries":[]}
]
}
');
CREATE TABLE class_counts (
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	distance INTEGER NOT NULL, 
	classes INTEGER NOT NULL, 
	CONSTRAINT pk_class_counts PRIMARY KEY (n, k, distance)
)
 WITHOUT ROWID

;
CREATE TABLE codes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	fingerprint TEXT NOT NULL, 
	subsystem BOOLEAN NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	css BOOLEAN NOT NULL, 
	distance INTEGER, 
	witness TEXT, 
	version TEXT NOT NULL, distance_lower INTEGER, distance_upper INTEGER, distance_method TEXT, upper_witness TEXT, class TEXT, class_method TEXT, automorphisms TEXT, stabilizer_first_terms TEXT, normalizer_first_terms TEXT, 
	CONSTRAINT uq_codes_fingerprint UNIQUE (fingerprint, subsystem)
);
INSERT INTO "codes" VALUES(1,'06607bda47ef57634c0c155a44ba9dff6b7a58ddd4990d61ec255f2cef91fc0c',0,4,2,1,2,'IIXX','0.1.0',2,2,NULL,NULL,'0c1175a7b518b386c622d3519a2903ac','canonical form 1','144',NULL,NULL);
INSERT INTO "codes" VALUES(2,'be52e6138ea0312138e26acf8859304edfef119657f940f94a4cca1f7cf2b5d8',1,4,1,1,2,'ZZII','0.1.0',2,2,NULL,NULL,'c5e063bc41e44c35ceffb541b4a62b00','canonical form 1','8',NULL,NULL);
INSERT INTO "codes" VALUES(3,'4371d69e797f516eda3b602dbca5782df2e840cda6cd314cb936dce5b1ce346e',0,5,1,0,NULL,NULL,'0.1.0',1,3,'trivial','IIZXZ','eba6209c1074b9e95b58fceb0062f000','canonical form 1','360','[1,0]','[1,0]');
CREATE TABLE edge_slots (
	slot INTEGER NOT NULL, 
	CONSTRAINT pk_edge_slots PRIMARY KEY (slot)
)
 WITHOUT ROWID

;
INSERT INTO "edge_slots" VALUES(0);
INSERT INTO "edge_slots" VALUES(1);
INSERT INTO "edge_slots" VALUES(2);
INSERT INTO "edge_slots" VALUES(3);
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
CREATE TABLE irregular_edges (
	trellis_id INTEGER NOT NULL, 
	source INTEGER NOT NULL, 
	slot INTEGER NOT NULL, 
	target INTEGER NOT NULL, 
	parallel INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	CONSTRAINT pk_irregular_edges PRIMARY KEY (trellis_id, source, slot), 
	CONSTRAINT fk_irregular_edges_trellis_id FOREIGN KEY(trellis_id) REFERENCES trellises (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
CREATE TABLE irregular_vertices (
	trellis_id INTEGER NOT NULL, 
	vertex INTEGER NOT NULL, 
	depth INTEGER NOT NULL, 
	coset TEXT, 
	CONSTRAINT pk_irregular_vertices PRIMARY KEY (trellis_id, vertex), 
	CONSTRAINT fk_irregular_vertices_trellis_id FOREIGN KEY(trellis_id) REFERENCES trellises (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
CREATE TABLE layers (
	trellis_id INTEGER NOT NULL, 
	depth INTEGER NOT NULL, 
	first_vertex INTEGER NOT NULL, 
	last_vertex INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	section_id INTEGER, 
	CONSTRAINT pk_layers PRIMARY KEY (trellis_id, depth), 
	CONSTRAINT fk_layers_trellis_id FOREIGN KEY(trellis_id) REFERENCES trellises (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "layers" VALUES(1,0,0,0,4,1);
INSERT INTO "layers" VALUES(1,1,1,4,1,2);
INSERT INTO "layers" VALUES(1,2,5,8,1,2);
INSERT INTO "layers" VALUES(1,3,9,12,1,3);
INSERT INTO "layers" VALUES(1,4,13,13,0,4);
INSERT INTO "layers" VALUES(5,0,0,0,2,5);
INSERT INTO "layers" VALUES(5,1,1,2,2,6);
INSERT INTO "layers" VALUES(5,2,3,6,2,7);
INSERT INTO "layers" VALUES(5,3,7,14,1,8);
INSERT INTO "layers" VALUES(5,4,15,18,0,9);
INSERT INTO "layers" VALUES(6,0,0,0,2,10);
INSERT INTO "layers" VALUES(6,1,1,2,2,11);
INSERT INTO "layers" VALUES(6,2,3,6,2,12);
INSERT INTO "layers" VALUES(6,3,7,14,1,13);
INSERT INTO "layers" VALUES(6,4,15,18,0,14);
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
CREATE TABLE notes (
	code_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_notes PRIMARY KEY (code_id, "key"), 
	CONSTRAINT fk_notes_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "notes" VALUES(1,'source','a textbook');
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
INSERT INTO "omissions" VALUES(3,'distance','It is between 1 and 3 (a proof needs more time or memory; the limit is 1e-09 seconds).',12884901888,1.0e-09);
INSERT INTO "omissions" VALUES(3,'enumerators','The stabilizer trellis has 2^4 paths (about 3.04e-05 seconds; the limit is 1e-09 seconds).',12884901888,1.0e-09);
CREATE TABLE orders (
	code_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	qubits TEXT NOT NULL, 
	edges_before TEXT NOT NULL, 
	edges_after TEXT NOT NULL, 
	optimal BOOLEAN NOT NULL, vertices_after TEXT, width_after INTEGER, 
	CONSTRAINT pk_orders PRIMARY KEY (code_id, kind), 
	CONSTRAINT fk_orders_code_id FOREIGN KEY(code_id) REFERENCES codes (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "orders" VALUES(1,'multigoal','[0,1,2,3]','148','148',1,'101',6);
INSERT INTO "orders" VALUES(2,'multigoal','[3,2,1,0]','68','68',1,'33',4);
INSERT INTO "orders" VALUES(3,'multigoal','[4,3,2,1,0]','164','164',1,'105',6);
CREATE TABLE runs (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	created TEXT NOT NULL, 
	version TEXT NOT NULL, 
	seed TEXT, 
	document TEXT NOT NULL
);
INSERT INTO "runs" VALUES(1,'2026-12-21T12:13:01+00:00','0.1.0','5','{"claims":[{"id":"edge-bound","statement":"|E| \u2264 4(2^(m+1) - 4^k - 1)/3.","verdict":"holds","expected":"holds","checked":1,"partial":0,"skipped":0,"skip_reasons":{},"equality":1,"violations":0,"smallest":null,"failures":[],"counterexample":null}],"sources":["four"],"codes":1,"block_codes":0,"unread":0,"graph_limit":10000,"seed":5,"version":"0.1.0","id":null}');
CREATE TABLE searches (
	"key" TEXT NOT NULL, 
	started TEXT NOT NULL, 
	updated TEXT NOT NULL, 
	version TEXT NOT NULL, 
	statement TEXT NOT NULL, 
	complete BOOLEAN NOT NULL, 
	candidates BIGINT NOT NULL, 
	undecided BIGINT NOT NULL, 
	found BIGINT NOT NULL, 
	state TEXT NOT NULL, 
	CONSTRAINT pk_searches PRIMARY KEY ("key")
);
INSERT INTO "searches" VALUES('0123abcd','2026-12-24T23:13:25+00:00','2026-12-24T23:13:25+00:00','0.1.0','Seven candidates were tried, and none passed.',1,7,0,0,'{}');
CREATE TABLE section_blocks (
	section_id INTEGER NOT NULL, 
	block INTEGER NOT NULL, 
	packed TEXT NOT NULL, 
	CONSTRAINT pk_section_blocks PRIMARY KEY (section_id, block), 
	CONSTRAINT fk_section_blocks_section_id FOREIGN KEY(section_id) REFERENCES sections (id) ON DELETE CASCADE
);
INSERT INTO "section_blocks" VALUES(1,0,'05:?');
INSERT INTO "section_blocks" VALUES(2,0,'05:?');
INSERT INTO "section_blocks" VALUES(3,0,'0123');
INSERT INTO "section_blocks" VALUES(4,0,'IIII');
INSERT INTO "section_blocks" VALUES(5,0,'07');
INSERT INTO "section_blocks" VALUES(6,0,'078?');
INSERT INTO "section_blocks" VALUES(7,0,'078?@GHO');
INSERT INTO "section_blocks" VALUES(8,0,'0?;478<3');
INSERT INTO "section_blocks" VALUES(9,0,'IIIIIZZIIZIZIIZZ');
INSERT INTO "section_blocks" VALUES(10,0,'05');
INSERT INTO "section_blocks" VALUES(11,0,'058=');
INSERT INTO "section_blocks" VALUES(12,0,'058=@EHM');
INSERT INTO "section_blocks" VALUES(13,0,'0=5894<1');
INSERT INTO "section_blocks" VALUES(14,0,'IIIIIXIXIXXIIIXX');
CREATE TABLE sections (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	digest BLOB NOT NULL, 
	parallels TEXT NOT NULL, 
	digits INTEGER NOT NULL, 
	CONSTRAINT uq_sections_digest UNIQUE (digest)
);
INSERT INTO "sections" VALUES(1,X'7A8144C5AF9004AAC50D1097DB97E628','0000',1);
INSERT INTO "sections" VALUES(2,X'5CD7F49BB831FCEA012D694F2BBB9785','0',1);
INSERT INTO "sections" VALUES(3,X'70A92CC531A7049EFB1521622B6B90F9','0',1);
INSERT INTO "sections" VALUES(4,X'484CE6013FD1E43C4D51AEFC51E2DC7D','0',4);
INSERT INTO "sections" VALUES(5,X'C9775C0A05B9634792F06F1A3E822AC4','00',1);
INSERT INTO "sections" VALUES(6,X'0716103F5CF33F595C24A47BE6758D2D','00',1);
INSERT INTO "sections" VALUES(7,X'B1F7DBC8AA7629CC463EDF4BDABE569C','00',1);
INSERT INTO "sections" VALUES(8,X'3D0815536B95C85C67EAB1E062C5C77B','0',1);
INSERT INTO "sections" VALUES(9,X'B0EF42E3FAC468D4EEC9E54A222472C8','0',4);
INSERT INTO "sections" VALUES(10,X'2811A72BDF89F43C5E37DB575BD51952','00',1);
INSERT INTO "sections" VALUES(11,X'64E87CEABD5048ADEDB1B8DFEF267EAC','00',1);
INSERT INTO "sections" VALUES(12,X'BF5B9A67C8BDED38F9C033CD09980266','00',1);
INSERT INTO "sections" VALUES(13,X'F60C87975180E08B0CBC3EAF5F3E6DCB','0',1);
INSERT INTO "sections" VALUES(14,X'0708E1043F7879016EB4E3B0EBFB7F22','0',4);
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
CREATE TABLE vertex_numbers (
	vertex INTEGER NOT NULL, 
	CONSTRAINT pk_vertex_numbers PRIMARY KEY (vertex)
)
 WITHOUT ROWID

;
INSERT INTO "vertex_numbers" VALUES(0);
INSERT INTO "vertex_numbers" VALUES(1);
INSERT INTO "vertex_numbers" VALUES(2);
INSERT INTO "vertex_numbers" VALUES(3);
INSERT INTO "vertex_numbers" VALUES(4);
INSERT INTO "vertex_numbers" VALUES(5);
INSERT INTO "vertex_numbers" VALUES(6);
INSERT INTO "vertex_numbers" VALUES(7);
INSERT INTO "vertex_numbers" VALUES(8);
INSERT INTO "vertex_numbers" VALUES(9);
INSERT INTO "vertex_numbers" VALUES(10);
INSERT INTO "vertex_numbers" VALUES(11);
INSERT INTO "vertex_numbers" VALUES(12);
INSERT INTO "vertex_numbers" VALUES(13);
INSERT INTO "vertex_numbers" VALUES(14);
INSERT INTO "vertex_numbers" VALUES(15);
INSERT INTO "vertex_numbers" VALUES(16);
INSERT INTO "vertex_numbers" VALUES(17);
INSERT INTO "vertex_numbers" VALUES(18);
CREATE INDEX ix_names_code_id ON names (code_id);
CREATE INDEX ix_failures_code_id ON failures (code_id);
CREATE INDEX ix_codes_class ON codes (class);
CREATE INDEX ix_codes_subsystem ON codes (subsystem, class_method, n, k, distance, automorphisms, class);
CREATE VIEW vertices AS SELECT l.trellis_id AS trellis_id, v.vertex AS vertex,
        CASE WHEN l.section_id IS NULL THEN (SELECT x.depth FROM irregular_vertices x WHERE x.trellis_id = l.trellis_id AND x.vertex = v.vertex)
            ELSE l.depth END AS depth,
        CASE WHEN l.section_id IS NULL THEN (SELECT x.coset FROM irregular_vertices x WHERE x.trellis_id = l.trellis_id AND x.vertex = v.vertex)
            ELSE CASE WHEN l.degree = 0 THEN (SELECT substr(b.packed, (v.vertex - l.first_vertex) % 128 * s.digits + 1, s.digits) FROM sections s JOIN section_blocks b ON b.section_id = s.id
        WHERE s.id = l.section_id AND b.block = (v.vertex - l.first_vertex) / 128) END END AS coset
        FROM layers l JOIN vertex_numbers v ON v.vertex BETWEEN l.first_vertex AND l.last_vertex
        WHERE CASE WHEN l.section_id IS NOT NULL AND typeof(v.vertex) = 'integer' THEN 1 ELSE (SELECT count(*) FROM irregular_vertices x WHERE x.trellis_id = l.trellis_id AND x.vertex = v.vertex) END > 0;
CREATE VIEW edges AS SELECT l.trellis_id AS trellis_id, v.vertex AS source,
        CASE WHEN l.section_id IS NULL THEN (SELECT x.target FROM irregular_edges x
        WHERE x.trellis_id = l.trellis_id AND x.source = v.vertex AND x.slot = e.slot)
            ELSE (SELECT l.last_vertex + 1 + (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 1, 1)) - 48) / 4 
 + CASE WHEN s.digits > 1 THEN 16 * (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 2, 1)) - 48) ELSE 0 END
 + CASE WHEN s.digits > 2 THEN 1024 * (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 3, 1)) - 48) ELSE 0 END
 + CASE WHEN s.digits > 3 THEN 65536 * (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 4, 1)) - 48) ELSE 0 END
 + CASE WHEN s.digits > 4 THEN 4194304 * (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 5, 1)) - 48) ELSE 0 END FROM sections s JOIN section_blocks b ON b.section_id = s.id
        WHERE s.id = l.section_id AND b.block = (v.vertex - l.first_vertex) / 128) END AS target,
        CASE WHEN l.section_id IS NULL THEN (SELECT x.parallel FROM irregular_edges x
        WHERE x.trellis_id = l.trellis_id AND x.source = v.vertex AND x.slot = e.slot)
            ELSE (SELECT CAST(substr(s.parallels, e.slot + 1, 1) AS INTEGER)
        FROM sections s WHERE s.id = l.section_id) END AS parallel,
        CASE WHEN l.section_id IS NULL THEN (SELECT x.label FROM irregular_edges x
        WHERE x.trellis_id = l.trellis_id AND x.source = v.vertex AND x.slot = e.slot)
            ELSE (SELECT substr('IXYZ', (unicode(substr(b.packed, ((v.vertex - l.first_vertex) % 128 * l.degree + e.slot) * s.digits + 1, 1)) - 48) % 4 + 1, 1) FROM sections s JOIN section_blocks b ON b.section_id = s.id
        WHERE s.id = l.section_id AND b.block = (v.vertex - l.first_vertex) / 128) END AS label
        FROM layers l JOIN vertex_numbers v ON v.vertex BETWEEN l.first_vertex AND l.last_vertex CROSS JOIN edge_slots e ON e.slot < l.degree
        WHERE CASE WHEN l.section_id IS NOT NULL AND typeof(v.vertex) = 'integer' THEN 1 ELSE (SELECT count(*) FROM irregular_edges x
        WHERE x.trellis_id = l.trellis_id AND x.source = v.vertex AND x.slot = e.slot) END > 0;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('codes',3);
INSERT INTO "sqlite_sequence" VALUES('trellises',16);
INSERT INTO "sqlite_sequence" VALUES('names',4);
INSERT INTO "sqlite_sequence" VALUES('failures',1);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
INSERT INTO "sqlite_sequence" VALUES('sections',14);
COMMIT;
