import type { StreamHandler } from "../events/subscriber.js";
import type { RecordScanner } from "../repositories/record-scanner.js";

const POLL_INTERVAL_MS = 150;

/** Notifies an open page that it is out of date. The message is `lexicons` after a reload, and otherwise `data`. */
export const createLiveReloadStream =
  (scanner: RecordScanner): StreamHandler =>
  (context) =>
  async (subscriber) => {
    const getState = (): unknown[] => [
      context.catalog,
      context.activity.recent[0],
      context.reloadError,
      context.store.history.changes.length,
      scanner.isComplete,
    ];
    let lastState: unknown[] = [];
    const notifyIfChanged = (): void => {
      const state = getState();
      if (state.some((part, index) => part !== lastState[index]))
        subscriber
          .send(state[0] === lastState[0] ? "data" : "lexicons")
          .catch(() => subscriber.socket.terminate());
      lastState = state;
    };
    const timer = setInterval(notifyIfChanged, POLL_INTERVAL_MS);
    subscriber.signal.addEventListener("abort", () => clearInterval(timer));
  };
