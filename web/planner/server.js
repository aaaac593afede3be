// The link to `fpls-par serve`. The server holds all state; a page only sends actions, and shows the newest status.

/** @import { Scene } from "../viewer/plan.js" */

/**
 * @typedef {object} Question As `src/cli/serve/asked.rs` has it.
 * @property {string | null} graph
 * @property {Record<string, string[]>} flags
 * @property {[string, string][]} roles
 * @property {Record<string, string>[]} additions
 *
 * @typedef {object} Option
 * @property {string} name
 * @property {string} heading
 * @property {string} help
 * @property {string} placeholder
 * @property {string | null} default
 * @property {[string, string][]} choices
 * @property {boolean} isSwitch
 * @property {boolean} takesFile
 * @property {boolean} takesSeveral
 *
 * @typedef {{options: Option[], samples: {title: string, story: string}[], uploadLimit: number}} Setup
 * @typedef {{isSample: boolean, bytes: number, head: string[], layers: [string, boolean][]}} Shelved
 * @typedef {{name: string, values: string[] | null}} Setting
 * @typedef {{message: string, place: string | null, advice: Setting[][], labels: string[]}} Refusal
 * @typedef {{budget: string, sites: number, covered: number, bound: number, demand: number}} CurvePoint
 * @typedef {{question: string, budgets: number[], points: CurvePoint[], replaces: string[], refusal: string | null}} Curve
 *
 * @typedef {object} Reading
 * @property {string} format
 * @property {number} vertices
 * @property {number} clients
 * @property {number} candidates
 * @property {number | null} links
 * @property {string[]} notes
 * @property {string[]} warnings
 * @property {string[] | null} siteColumns What an added site needs, if one can be added.
 *
 * @typedef {object} Activity
 * @property {"reading" | "laying out" | "searching" | "charting"} stage
 * @property {number} seconds
 * @property {number | null} limit
 * @property {string} objective
 * @property {[number, number, number][]} course The seconds, the value and its bound.
 *
 * @typedef {object} Outcome The run behind the plan that is shown.
 * @property {boolean} isCurrent Whether it answers the question as that now stands.
 * @property {string} command
 * @property {string[]} edits
 * @property {number} seconds
 * @property {string} ending
 * @property {string[]} warnings
 *
 * @typedef {object} Status
 * @property {number} version
 * @property {Question} question
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {[string, Shelved][]} files
 * @property {Outcome | null} plan
 * @property {number | null} scene
 * @property {boolean} isSceneStale
 * @property {string | null} kept
 * @property {Reading | null} reading
 * @property {Refusal | null} refusal
 * @property {Curve | null} curve
 * @property {Activity | null} activity
 * @property {boolean} wasDeserted
 *
 * @typedef {{ask: Question} | {sample: number} | {step: number} | {keep: boolean} | "stop" | "chart"} Action
 *
 * @typedef {object} Listener
 * @property {(scene: Scene) => void} scene
 * @property {(status: Status) => void} status
 * @property {(message: string) => void} trouble
 */

/**
 * @param {string} route
 * @param {RequestInit} [init]
 */
export async function request(route, init) {
  const response = await fetch(route, init);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

export class Server {
  /** @type {Status | null} */
  status = null;
  /** @type {number | null} */
  #scene = null;
  /** Actions go out one after another, and answers are taken in the same way. */
  #sending = Promise.resolve();
  #receiving = Promise.resolve();
  /** The actions that have had no answer yet. */
  pending = 0;

  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
  }

  /** @param {Status} news */
  async #take(news) {
    let status = news;
    if (status.version < (this.status?.version ?? 0)) return;
    if (status.scene !== null && status.scene !== this.#scene) {
      const text = await (await request("scene")).text();
      const cut = text.indexOf("\n");
      status = JSON.parse(text.slice(0, cut));
      this.status = status;
      if (status.scene !== null) this.listener.scene(JSON.parse(text.slice(cut)));
    }
    [this.status, this.#scene] = [status, status.scene];
    this.listener.status(status);
  }

  /** @param {Response} response */
  async #receive(response) {
    const status = await response.json();
    const taken = this.#receiving.then(() => this.#take(status));
    this.#receiving = taken.catch(() => {});
    await taken;
  }

  /** Ends only with an error. */
  listen() {
    const hear = async () => {
      for (;;) await this.#receive(await request(`status?version=${this.status?.version ?? 0}`));
    };
    // One tab keeps a request open for all, and the server stops its run once there is none.
    const watch = async () => {
      for (;;) await request("watch");
    };
    return Promise.all([hear(), navigator.locks.request("watch", watch)]);
  }

  /** @param {number} more */
  #expect(more) {
    this.pending += more;
    if (this.status) this.listener.status(this.status);
  }

  /**
   * The action is made only when its turn has come, and so from the newest status.
   * @param {(status: Status) => Action} make
   */
  #send(make) {
    const send = async () => {
      if (!this.status) return;
      const [headers, body] = [{ "Content-Type": "application/json" }, JSON.stringify(make(this.status))];
      await this.#receive(await request("act", { method: "POST", headers, body }));
    };
    this.#expect(1);
    this.#sending = this.#sending
      .then(send)
      .catch((error) => this.listener.trouble(causeOf(error)))
      .finally(() => this.#expect(-1));
    return this.#sending;
  }

  /** @param {Action} action */
  act(action) {
    return this.#send(() => action);
  }

  /** @param {(question: Question, status: Status) => void} change */
  edit(change) {
    return this.#send((status) => {
      const question = structuredClone(status.question);
      change(question, status);
      return { ask: question };
    });
  }

  /**
   * @param {File[]} files
   * @param {(names: string[]) => Promise<void>} adopt It gets their names on the server, once the status has those too.
   */
  async upload(files, adopt) {
    /** @type {string[]} */
    const names = [];
    this.#expect(1);
    try {
      for (const body of files) {
        const response = await request(`upload?name=${encodeURIComponent(body.name)}`, { method: "POST", body });
        names.push(await response.json());
      }
      await this.#receive(await request("status"));
      await adopt(names);
    } finally {
      this.#expect(-1);
    }
  }
}
