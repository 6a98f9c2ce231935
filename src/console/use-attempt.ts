import { useState } from "preact/hooks";
import { ApiError } from "./api.ts";
import { refreshAll } from "./live.ts";

export interface Attempt {
  busy: boolean;
  error?: ApiError;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Makes a change, and keeps whether it is under way and why it failed. */
export function useAttempt(): Attempt {
  const [state, setState] = useState<Omit<Attempt, "run">>({ busy: false });
  const run: Attempt["run"] = async (work) => {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({
        busy: false,
        error: error instanceof ApiError ? error : new ApiError(0, `${error}`),
      });
    }
    refreshAll();
  };
  return { ...state, run };
}
