for (const listing of document.querySelectorAll(".example > pre")) {
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "copy",
    textContent: "Copy",
  });
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(listing.textContent);
      button.textContent = "Copied";
    } catch {
      // A page that is served over plain HTTP has no clipboard.
      getSelection().selectAllChildren(listing);
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
  listing.before(button);
}

function unfoldTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.matches(".group")) target.firstElementChild.open = true;
}
unfoldTarget();
addEventListener("hashchange", unfoldTarget);
document.querySelector("nav").addEventListener("click", ({ currentTarget, target }) => {
  if (target.closest("a")) currentTarget.hidePopover?.();
});
