// One rater working through some clips, by the rules of coughlab/project/studies/sitting.py.

const PACE_FROM = 5;
const PACE_OVER = 40;

/** Starts where the rater left off. Skipped clips are played again later at the end. */
class Sitting {
  /** @type {Map<Clip, Answer>} The rater's current answers. */
  given = new Map();
  /** How many clips without an answer were set aside. */
  unplayable = 0;
  /** @type {number[]} */
  #times_s = [];
  #stepsBack = 0;
  #behind;
  #waiting;

  /**
   * @param {Clip[]} clips
   * @param {Answers} answers
   * @param {boolean} practice
   */
  constructor(clips, answers, practice) {
    this.total = clips.length;
    this.answers = answers;
    this.practice = practice;
    const byPlace = new Map(clips.map((clip) => [clip.place, clip]));
    for (const answer of answers.all) {
      const clip = byPlace.get(answer.clip);
      if (clip && answer.practice === practice) this.#note(clip, answer);
    }
    this.#behind = [...this.given.keys()];
    this.#waiting = clips.filter((clip) => !this.given.has(clip));
  }

  /** The clip to put before the rater, if one is left. */
  get current() {
    return this.#stepsBack ? this.#behind.at(-this.#stepsBack) : this.#waiting.at(0);
  }

  /** The clips that one key can lead to. */
  get near() {
    const { current } = this;
    const before = this.#behind.at(-this.#stepsBack - 1);
    const after = this.#stepsBack > 1 ? this.#behind.at(1 - this.#stepsBack) : undefined;
    return [current, ...this.#waiting.slice(0, 3), before, after].filter((clip) => !!clip);
  }

  get lookingBack() {
    return this.#stepsBack > 0;
  }

  get canGoBack() {
    return !this.practice && this.#stepsBack < this.#behind.length;
  }

  get canGoOn() {
    return this.lookingBack || this.#waiting.length > 1;
  }

  /** At the rater's recent median pace; 0 until they have one. */
  get timeLeft_s() {
    if (this.#times_s.length < PACE_FROM) return 0;
    const recent = this.#times_s.slice(-PACE_OVER).sort((one, other) => one - other);
    const median = (recent[recent.length >> 1] + recent[(recent.length - 1) >> 1]) / 2;
    return median * this.#waiting.length;
  }

  /**
   * Store an answer, and only then move to the first clip that lacks one.
   * @param {Clip} clip
   * @param {Pick<Answer, "label" | "reason" | "response_s" | "replays">} given
   */
  async answer(clip, given) {
    const answer = await this.answers.add({ practice: this.practice, clip: clip.place, ...given });
    this.#note(clip, answer);
    if (this.#waiting.includes(clip)) {
      this.#waiting = without(this.#waiting, clip);
      this.#leave(clip);
    }
    this.#stepsBack = 0;
    return answer;
  }

  goBack() {
    if (this.canGoBack) this.#stepsBack += 1;
  }

  /** Step forward without answering; an unrated clip is skipped for now. */
  goOn() {
    const clip = this.current;
    if (this.lookingBack) {
      this.#stepsBack -= 1;
    } else if (clip && this.canGoOn) {
      this.#waiting = [...without(this.#waiting, clip), clip];
      this.#leave(clip);
    }
  }

  /** @param {Clip} clip The current one, which cannot be played. */
  setAside(clip) {
    if (!this.given.has(clip)) this.unplayable += 1;
    this.#waiting = without(this.#waiting, clip);
    this.#behind = without(this.#behind, clip);
    this.#stepsBack = Math.min(this.#stepsBack, this.#behind.length);
  }

  /**
   * @param {Clip} clip
   * @param {Answer} answer
   */
  #note(clip, answer) {
    this.given.set(clip, answer);
    if (answer.response_s) this.#times_s.push(answer.response_s);
  }

  /** @param {Clip} clip */
  #leave(clip) {
    this.#behind = [...without(this.#behind, clip), clip];
  }
}

/**
 * @param {Clip[]} clips
 * @param {Clip} clip
 */
function without(clips, clip) {
  return clips.filter((other) => other !== clip);
}
