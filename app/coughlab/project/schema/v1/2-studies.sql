-- A study holds its own copy of what it asks about, so later edits never change what was rated.
-- For that reason `set_id` and `segment_id` say where a row came from, and are no foreign keys.

CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uuid TEXT NOT NULL UNIQUE,     -- tells this study from any other, in any project
    name TEXT NOT NULL UNIQUE,
    seed INTEGER NOT NULL,         -- of every rater's order
    all_sets INTEGER NOT NULL,     -- 1 if sets made later are offered to it too
    program_version TEXT NOT NULL,
    created_at TEXT NOT NULL       -- UTC, ISO 8601
);

-- A segment set as it was when it joined the study.
CREATE TABLE study_sets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    set_id INTEGER,
    name TEXT NOT NULL,
    colour INTEGER NOT NULL,
    kind TEXT NOT NULL,
    method TEXT NOT NULL,
    settings TEXT NOT NULL,        -- a JSON object
    author TEXT NOT NULL,
    program_version TEXT NOT NULL,
    UNIQUE (study_id, name),
    UNIQUE (study_id, set_id)
);

CREATE TABLE clips (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study_set_id INTEGER NOT NULL REFERENCES study_sets ON DELETE CASCADE,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    start_sample INTEGER NOT NULL CHECK (start_sample >= 0),
    end_sample INTEGER NOT NULL CHECK (end_sample > start_sample),
    channel INTEGER,               -- NULL averages them
    segment_id INTEGER,
    UNIQUE (study_set_id, recording_id, start_sample, end_sample)
);
CREATE INDEX clips_by_recording ON clips (recording_id);
CREATE INDEX clips_by_segment ON clips (segment_id, study_set_id);

CREATE TABLE raters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    key TEXT NOT NULL UNIQUE       -- the name, without differences of case and spacing
);

-- Only ever appended to: a rater's last row for a clip is the answer, the rest its history.
CREATE TABLE answers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    clip_id INTEGER NOT NULL REFERENCES clips,
    rater_id INTEGER NOT NULL REFERENCES raters,
    label INTEGER NOT NULL CHECK (label IN (0, 1)),  -- 1 for exactly one cough
    response_s REAL,               -- from when the clip began to play; NULL if not measured
    replays INTEGER NOT NULL,
    answered_at TEXT NOT NULL      -- UTC, ISO 8601
);
CREATE INDEX answers_by_clip ON answers (clip_id, rater_id);
CREATE INDEX answers_by_rater ON answers (rater_id);

CREATE TRIGGER answers_never_change BEFORE UPDATE ON answers
BEGIN SELECT RAISE(ABORT, 'a stored answer cannot be changed'); END;
CREATE TRIGGER answers_never_go BEFORE DELETE ON answers
BEGIN SELECT RAISE(ABORT, 'a stored answer cannot be deleted'); END;

CREATE VIEW current_answers AS
SELECT * FROM answers AS answer WHERE NOT EXISTS (
    SELECT 1 FROM answers AS later
    WHERE later.clip_id = answer.clip_id AND later.rater_id = answer.rater_id
        AND later.id > answer.id
);

CREATE VIEW rated_segments (id) AS
SELECT DISTINCT segment_id FROM clips
WHERE segment_id IS NOT NULL AND id IN (SELECT clip_id FROM answers);
