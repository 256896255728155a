// WebAssembly sees no files, so main.mjs passes the returns, the bakery's sales and a saved rule as text.
Jobs.Backtest(args[0]);
Jobs.Mandate(args[0]);
Jobs.Distance(args[0]);
Jobs.Fit(args[1]);
Jobs.Load(Convert.FromBase64String(args[2]));
