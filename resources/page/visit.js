// A rater's visit: unlock, see the guide, practise, rate, and save what to send back.

/** Where the browser keeps nothing, the rater is asked to save after this many answers. */
const SAVE_EVERY = 20;

class Visit {
  /** @type {Sitting[]} What the rater has yet to begin: the practice, then the study. */
  #ahead = [];

  /**
   * @param {Parcel} parcel
   * @param {Contents} contents
   * @param {Answers} answers
   */
  constructor(parcel, contents, answers) {
    this.contents = contents;
    this.answers = answers;
    this.speaker = new Speaker(parcel);
    this.rating = new Rating(this.speaker, {
      answered: () => {
        write({ notice: "" });
        warnOfStorage(answers);
      },
      ranOut: () => this.#goAhead(),
    });
    this.guide = new Guide(contents, this.speaker);
    const part = contents.parts > 1 ? `, part ${contents.part} of ${contents.parts}` : "";
    document.title = `${contents.study}${part}`;
    write({ title: document.title, who: contents.rater, "answers-name": contents.answers_name });
    reveal({ top: true });
    this.#connect();
    this.#showStart();
  }

  #connect() {
    const chooser = /** @type {HTMLInputElement} */ (element("chooser"));
    onPress({
      begin: () => this.#begin(),
      "show-guide": () => this.rating.storing || this.#showGuide(),
      go: () => this.#leaveGuide(),
      stop: () => this.rating.storing || this.#showStart(),
      save: () => this.#save(),
      "save-end": () => this.#save(),
      "back-end": () => this.rating.goBack(),
      load: () => chooser.click(),
    });
    chooser.addEventListener("change", async () => {
      await this.#load(chooser.files?.[0]);
      chooser.value = "";
    });
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      event.preventDefault();
      this.#load(event.dataTransfer?.files[0]);
    });
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) this.#hush();
      this.rating.update();
    });
    addEventListener("beforeunload", (event) => {
      if (!this.answers.kept && this.answers.unsaved) event.preventDefault();
    });
  }

  #hush() {
    this.rating.audition.pause();
    this.guide.audition.pause();
  }

  #showStart() {
    const { contents, answers } = this;
    this.#hush();
    this.rating.end();
    const practice = new Sitting(contents.practice, answers, true);
    const main = new Sitting(contents.clips, answers, false);
    this.#ahead = practice.current && !main.given.size ? [practice, main] : [main];
    this.speaker.keep(this.#ahead[0].near);
    const rated = main.given.size ? ` You have rated ${main.given.size.toLocaleString("en")}.` : "";
    write({
      summary: `For ${contents.rater}: ${counted(main.total, "clip")} to rate.${rated}`,
      "begin-text": answers.all.length ? "Continue" : "Start",
      count: "",
    });
    warnOfStorage(answers);
    turnTo("start");
  }

  #begin() {
    this.speaker.wake();
    if (this.answers.all.length) this.#goAhead();
    else this.#showGuide();
  }

  #showGuide() {
    this.#hush();
    write({ "go-text": this.rating.sitting ? "Continue" : "Start" });
    turnTo("guide");
  }

  #leaveGuide() {
    this.#hush();
    if (this.rating.sitting) {
      turnTo("rating");
      this.rating.audition.play();
    } else {
      this.#goAhead();
    }
  }

  #goAhead() {
    const next = this.#ahead.shift();
    if (next) this.rating.begin(next);
    else if (this.rating.sitting) this.#showEnd(this.rating.sitting);
  }

  /** @param {Sitting} sitting */
  #showEnd({ given, total, unplayable, canGoBack }) {
    const { part, parts } = this.contents;
    const lines = [
      `You have rated ${given.size.toLocaleString("en")} of ${counted(total, "clip")}.`,
      unplayable &&
        `The audio of ${counted(unplayable, "clip")} could not be read. Tell the researcher.`,
      part < parts && `After you have saved these answers, open part ${part + 1} of ${parts}.`,
    ].filter(Boolean);
    write({
      "end-title": unplayable ? "Some clips could not be played" : "Now send your answers back",
      "end-summary": lines.join(" "),
    });
    reveal({ "back-end": canGoBack });
    turnTo("end");
  }

  async #save() {
    const name = this.contents.answers_name;
    await this.answers.save(name, this.contents);
    warnOfStorage(this.answers);
    write({
      notice: `Look for “${name}” in your Downloads folder. If there are several, use the newest.`,
    });
  }

  /** @param {File | undefined} file */
  async #load(file) {
    if (!file) return;
    try {
      const added = await this.answers.load(file, this.contents);
      this.#showStart();
      element("start").focus();
      write({ notice: added ? "Your saved answers are loaded." : "That file holds nothing new." });
    } catch (error) {
      write({ notice: explain(error) });
    }
  }
}

/** @param {Answers} answers */
function warnOfStorage({ kept, unsaved }) {
  const due = unsaved - (unsaved % SAVE_EVERY);
  const advice = due
    ? `Choose Save answers now: ${due} or more are not saved.`
    : "Choose Save answers often, and before you close this page. To continue, load that file.";
  write({ storage: kept ? "" : `This browser does not keep your answers. ${advice}` });
  reveal({ keeping: kept });
  element("save").classList.toggle("big", !kept && due > 0);
}

/** @param {unknown} error */
function explain(error) {
  if (error instanceof Problem) return error.message;
  return `This file is damaged, or the browser is too old. Try Chrome, Edge or Firefox. (${error})`;
}

/**
 * Ends once the rater has typed the right passphrase.
 * @param {Parcel} parcel
 * @param {Answers} answers
 * @returns {Promise<void>}
 */
function askPassphrase(parcel, answers) {
  const field = /** @type {HTMLInputElement} */ (element("passphrase"));
  turnTo("locked");
  field.focus();
  reveal({ rescue: answers.all.length > 0 });
  onPress({ "save-locked": () => answers.save("answers.coughanswers") });
  return new Promise((resolve) => {
    element("unlock").addEventListener("submit", async (event) => {
      event.preventDefault();
      if (field.readOnly) return;
      field.readOnly = true;
      write({ refusal: "Checking…" });
      try {
        if (await parcel.unlock(field.value)) return resolve();
        write({ refusal: "That passphrase is wrong. Check it, or ask the researcher." });
      } catch (error) {
        write({ refusal: explain(error) });
      }
      field.readOnly = false;
      field.select();
    });
  });
}

addEventListener("DOMContentLoaded", async () => {
  try {
    listenToKeys();
    const parcel = new Parcel();
    const answers = new Answers(parcel.head);
    await answers.open();
    if (parcel.head.lock) await askPassphrase(parcel, answers);
    new Visit(parcel, await parcel.contents(), answers);
  } catch (error) {
    turnTo("waiting");
    write({ opening: explain(error) });
  }
});
