// The OAuth provider's UI is published already bundled, so the packages inside it are not installed here. Their
// licences are recorded by version, because a licence can change: ua-parser-js went from MIT to AGPL in version 2.
// To add one, download it with `npm pack name@version`, and read its package.json and its licence file.

const mit = (...copyright) => ({ license: "MIT", copyright });
const BASE_UI = mit("Copyright (c) 2019 Material-UI SAS");
const FLOATING_UI = mit("Copyright (c) 2021-present Floating UI contributors");
const LINGUI = mit("Copyright (c) 2017-2022 Tomáš Ehrlich, (c) 2022-2023 Crowdin.");
const META = mit("Copyright (c) Meta Platforms, Inc. and affiliates.");
const TAILWIND = mit("Copyright (c) Tailwind Labs, Inc.");
const SENTRY = mit(
  "Copyright (c) 2019 Sentry (https://sentry.io) and individual contributors. All rights reserved.",
);

/** The packages that the UI's source maps name. */
export const MAPPED_PACKAGES = {
  "@babel/runtime@7.22.10": mit(
    "Copyright (c) 2014-present Sebastian McKenzie and other contributors",
  ),
  "@base-ui/react@1.8.0": BASE_UI,
  "@base-ui/utils@0.4.0": BASE_UI,
  "@floating-ui/core@1.8.0": FLOATING_UI,
  "@floating-ui/dom@1.8.0": FLOATING_UI,
  "@floating-ui/react-dom@2.1.9": FLOATING_UI,
  "@floating-ui/utils@0.2.12": FLOATING_UI,
  "@hcaptcha/loader@1.2.4": mit("Copyright (c) 2023 hCaptcha"),
  "@hcaptcha/react-hcaptcha@1.11.2": mit("Copyright (c) 2018 hCaptcha"),
  "@lingui/core@6.6.0": LINGUI,
  "@lingui/react@6.6.0": LINGUI,
  "class-variance-authority@0.7.1": {
    license: "Apache-2.0",
    copyright: ["Copyright 2022 Joe Bell"],
  },
  "clsx@2.1.1": mit("Copyright (c) Luke Edwards <luke.edwards05@gmail.com> (lukeed.com)"),
  "lucide-react@1.41.0": {
    license: "ISC AND MIT",
    copyright: [
      "Copyright (c) 2026 Lucide Icons and Contributors (ISC)",
      "Copyright (c) 2013-present Cole Bemis (MIT, for the icons derived from Feather)",
    ],
  },
  "react@19.2.8": META,
  "react-dom@19.2.8": META,
  "react-error-boundary@6.1.4": mit("Copyright (c) 2020 Brian Vaughn"),
  "scheduler@0.27.0": META,
  "tailwind-merge@3.6.0": mit("Copyright (c) 2021 Dany Castillo"),
  "use-sync-external-store@1.6.0": META,
  "zod@3.24.2": mit(
    "Copyright (c) 2020 Colin McDonnell",
    "Copyright (c) Microsoft Corporation (0BSD, for its TypeScript helpers)",
  ),
};

/** The packages that no source map names, by version of the UI. For a new version, check its styles and dependencies again. */
export const UNMAPPED_PACKAGES = {
  "0.10.4": [
    // The style sheet has no source map.
    { name: "tailwindcss", version: "4.3.3", ...TAILWIND },
    { name: "@tailwindcss/typography", version: "0.5.20", ...TAILWIND },
    { name: "tw-animate-css", version: "1.4.0", ...mit("Copyright (c) 2025 Wombosvideo") },
    // Its components are copied into the UI's own source.
    { name: "shadcn/ui", ...mit("Copyright (c) 2023 shadcn") },
    // @hcaptcha/loader is published with these inside.
    { name: "@sentry/browser", version: "7.73.0", ...SENTRY },
    { name: "@sentry/core", version: "7.73.0", ...SENTRY },
    { name: "@sentry/utils", version: "7.73.0", ...SENTRY },
    // The bundler adds helpers of its own.
    { name: "vite", ...mit("Copyright (c) 2019-present, VoidZero Inc. and Vite contributors") },
    { name: "rolldown", ...mit("Copyright (c) 2024-present VoidZero Inc. & Contributors") },
  ],
};
