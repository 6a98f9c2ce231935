import { useState } from "preact/hooks";
import { ApiError } from "./api.ts";
import { refreshAll } from "./live.ts";

export interface Action {
  busy: boolean;
  error?: ApiError;
  run(work: () => Promise<unknown>): Promise<void>;
  /** A form's submit handler. */
  submit(work: (form: FormData) => Promise<unknown>): (event: SubmitEvent) => void;
}

/** Makes a change, and keeps whether it is under way and why it failed. */
export function useAction(): Action {
  const [state, setState] = useState<Pick<Action, "busy" | "error">>({ busy: false });
  const run: Action["run"] = async (work) => {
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
  const submit: Action["submit"] = (work) => (event) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    void run(() => work(form));
  };
  return { ...state, run, submit };
}
