import { byId } from "./dom.js";

/** Makes the page's tabs work by pointer and by arrow keys. The first is open. */
export function setUpTabs(onOpen: (id: string) => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  const open = (activeTab: HTMLElement | undefined): void => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === activeTab);
      tab.tabIndex = tab === activeTab ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== activeTab;
    }
    if (activeTab) onOpen(activeTab.id);
  };
  for (const [position, tab] of tabs.entries()) {
    tab.addEventListener("click", () => open(tab));
    tab.addEventListener("keydown", ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const next = tabs.at((position + (key === "ArrowLeft" ? -1 : 1)) % tabs.length);
      open(next);
      next?.focus();
    });
  }
  open(tabs[0]);
}
