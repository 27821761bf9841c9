import type { Stream } from "../events/subscriber.js";
import type { RecordSurvey } from "../repositories/survey.js";

const EVERY_MS = 150;

/** Tells an open page when it is out of date: `lexicons` after a reload, and otherwise `data`. */
export const liveStream =
  (survey: RecordSurvey): Stream =>
  (context) =>
  async (subscriber) => {
    const stateNow = (): unknown[] => [
      context.catalog,
      context.activity.recent[0],
      context.fault,
      context.store.history.changes.length,
      survey.isComplete,
    ];
    let told: unknown[] = [];
    const tell = (): void => {
      const state = stateNow();
      if (state.some((part, at) => part !== told[at]))
        subscriber
          .send(state[0] === told[0] ? "data" : "lexicons")
          .catch(() => subscriber.socket.terminate());
      told = state;
    };
    const timer = setInterval(tell, EVERY_MS);
    subscriber.signal.addEventListener("abort", () => clearInterval(timer));
  };
