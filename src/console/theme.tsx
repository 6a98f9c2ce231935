import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Segments } from "./widgets/filters.tsx";

const THEMES = [["", "Auto"], ["light", "Light"], ["dark", "Dark"]] as const;

export function applyTheme(): void {
  document.documentElement.style.colorScheme = localStorage.getItem("theme") ?? "";
}

export function ThemePicker(): JSX.Element {
  const [theme, setTheme] = useState(localStorage.getItem("theme") ?? "");
  const pick = (picked: string): void => {
    localStorage.setItem("theme", picked);
    setTheme(picked);
    applyTheme();
  };
  return <Segments label="Theme" options={THEMES} current={theme} onPick={pick} />;
}
