// Hear a clip, see its waveform, answer.

const ANSWER_WORDS = ["not one cough", "one cough"];

/** @param {Answer} answer */
function answerText({ label, reason }) {
  return ANSWER_WORDS[label] + (reason ? ` (${REASONS[reason]})` : "");
}

/** @param {Sitting} sitting */
function progressText({ given, total, practice, timeLeft_s }) {
  const done = `${given.size.toLocaleString("en")} of ${total.toLocaleString("en")}`;
  if (practice) return `${done} practice clips`;
  if (!timeLeft_s) return `${done} rated`;
  const minutes = Math.round(timeLeft_s / 60);
  const long = minutes >= 60 ? `${Math.floor(minutes / 60)} h ${minutes % 60}` : minutes;
  return `${done} rated · ${timeLeft_s < 60 ? "under a minute" : `about ${long} min`} left`;
}

class Rating {
  /** @type {Sitting | null} */
  sitting = null;
  #tooEarly = false;
  /** While an answer is being stored, nothing else may happen. */
  storing = false;
  #verdict = "";
  /** @type {Answer | null} */
  #saved = null;
  #turn = 0;
  #waveform = new Waveform(/** @type {HTMLCanvasElement} */ (element("waveform")));

  /**
   * @param {Speaker} speaker
   * @param {{answered: () => void, ranOut: () => void}} tell
   */
  constructor(speaker, tell) {
    this.speaker = speaker;
    this.tell = tell;
    this.audition = new Audition(speaker, () => this.update());
    onPress({
      yes: () => this.#answer(1, null),
      no: () => this.#answer(0, null),
      several: () => this.#answer(0, "several"),
      part: () => this.#answer(0, "part"),
      other: () => this.#answer(0, "other"),
      replay: () => this.storing || this.audition.play(),
      back: () => this.goBack(),
      skip: () => this.#skip(),
      next: () => this.#verdict && this.#present(),
    });
  }

  get #asking() {
    return this.audition.audio !== null && !this.#verdict && !this.storing;
  }

  get #given() {
    const clip = this.sitting?.current;
    return clip && this.sitting?.given.get(clip);
  }

  /** A clip that the rater has answered before needs no second hearing. */
  get #mayAnswer() {
    return this.#asking && (this.audition.heard || !!this.#given);
  }

  /** @param {Sitting} sitting */
  begin(sitting) {
    this.sitting = sitting;
    this.#present();
  }

  end() {
    this.sitting = null;
    this.#turn += 1;
    this.audition.load(null);
  }

  goBack() {
    if (!this.sitting?.canGoBack || this.storing) return;
    this.sitting.goBack();
    this.#present();
  }

  #skip() {
    if (!this.sitting?.canGoOn || !this.#asking) return;
    this.sitting.goOn();
    this.#present();
  }

  /**
   * @param {number} label
   * @param {string | null} reason
   */
  async #answer(label, reason) {
    const { sitting, audition } = this;
    const clip = sitting?.current;
    if (!sitting || !clip || !this.#mayAnswer) {
      this.#tooEarly = true;
      this.update();
      return;
    }
    const given = { label, reason, response_s: audition.elapsed_s, replays: audition.replays };
    this.storing = true;
    const saved = await sitting.answer(clip, given);
    this.storing = false;
    if (clip.lesson) {
      const { label: right, feedback } = clip.lesson;
      const opening = label === right ? "Right" : "Not quite";
      this.#verdict = `${opening}: this is ${ANSWER_WORDS[right]}. ${feedback}`.trim();
      this.update();
    } else {
      this.#present(saved);
    }
    this.tell.answered();
  }

  /** @param {Answer | null} saved The answer that led here. */
  async #present(saved = null) {
    const { sitting, audition, speaker } = this;
    const clip = sitting?.current;
    const turn = ++this.#turn;
    this.#tooEarly = false;
    this.#verdict = "";
    this.#saved = saved;
    audition.load(null);
    this.update();
    if (!sitting || !clip) {
      this.tell.ranOut();
      return;
    }
    turnTo("rating");
    this.#waveform.show(null);
    const audio = await speaker.decode(clip.block);
    if (turn !== this.#turn) return;
    if (!audio) {
      sitting.setAside(clip);
      this.#present(saved);
      return;
    }
    audition.load(audio);
    this.#waveform.show(audio);
    if (currentScreen() === "rating" && !document.hidden) await audition.play();
    this.update();
    speaker.keep(sitting.near);
  }

  update() {
    const { sitting, audition } = this;
    if (!sitting) return;
    const teaching = !!this.#verdict;
    const status = this.#verdict || this.#instruction();
    const count = progressText(sitting);
    Object.assign(element("bar"), { max: sitting.total || 1, value: sitting.given.size });
    write({
      count,
      question: `${sitting.practice ? "Practice: is" : "Is"} this exactly one cough?`,
      status,
      remark: this.#remarks(sitting),
      "skip-text": sitting.lookingBack ? "Forward" : "Skip for now",
      "next-text": sitting.current ? "Next clip" : "Start the study",
      // A screen reader must not talk while the clip plays.
      spoken: audition.playing || !audition.audio ? "" : `${status} ${count}.`,
    });
    const focused = document.activeElement;
    reveal({ yes: !teaching, no: !teaching, next: teaching });
    if (focused instanceof HTMLButtonElement && focused.hidden) {
      element(teaching ? "next" : "yes").focus();
    }
    const may = this.#mayAnswer;
    enable({ yes: may, no: may, several: may, part: may, other: may });
    enable({ back: sitting.canGoBack, skip: sitting.canGoOn && this.#asking });
    this.#waveform.follow(audition);
  }

  #instruction() {
    const { audio, problem, heard, playing } = this.audition;
    const given = this.#given;
    if (!audio) return "Reading the clip…";
    if (problem) return `${problem} Then choose Play again.`;
    if (given) return `You answered: ${answerText(given)}. Answer again to change it.`;
    if (heard && this.#tooEarly) return "That came before the clip had ended. Answer now.";
    if (heard) return "Answer Yes or No.";
    if (!playing) return "Choose Play again to hear the clip.";
    return this.#tooEarly ? "Hear the clip to its end, then answer." : "Listening…";
  }

  /** @param {Sitting} sitting */
  #remarks({ current, unplayable, practice, answers }) {
    const { audio } = this.audition;
    const whole_s = this.#verdict ? 0 : current?.whole_s;
    const parts = [
      this.#saved && `Your last answer: ${answerText(this.#saved)}.`,
      audio && whole_s && `These are the first ${Math.round(audio.duration)} s of ${whole_s} s.`,
      unplayable && `Skipped, because the audio is missing: ${counted(unplayable, "clip")}.`,
      practice && "This is practice: these answers do not count.",
    ];
    const usual = answers.kept ? "Each answer is kept at once. You can stop and come back." : "";
    return parts.filter(Boolean).join(" ") || usual;
  }
}
