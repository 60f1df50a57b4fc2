# A call's start at the office, its length, and how its minutes divide.
- {tariff: ctc, case: 5, section: 6.7.5, note: crosses 23:00, start: "2025-10-07 22:50:00", minutes: 25, peak: 10, off_peak: 15}
- {tariff: ctc, case: 5, section: 6.7.5, note: 08:00 is peak, start: "2025-10-08 07:55:00", minutes: 12, peak: 7, off_peak: 5}
- {tariff: ctc, case: 5, section: 6.7.5, note: Veterans Day earns no discount, start: "2025-11-11 10:00:00", minutes: 10, peak: 10, off_peak: 0}
- {tariff: ctc, case: 5, section: 6.7.5, note: Thanksgiving, start: "2025-11-27 10:00:00", minutes: 10, peak: 0, off_peak: 10}
- {tariff: ctc, case: 5, section: 6.7.5, note: observed Independence Day, start: "2026-07-03 10:00:00", minutes: 10, peak: 0, off_peak: 10}
- {tariff: irec, case: 6, section: 5.7.5, note: crosses 23:00, start: "2025-03-12 22:56:00", minutes: 10, peak: 4, off_peak: 6}
- {tariff: irec, case: 6, section: 5.7.5, note: Memorial Day is peak, start: "2025-05-26 12:00:00", minutes: 10, peak: 10, off_peak: 0}

# Worked from the same sections.
- {tariff: ctc, section: 6.7.5, note: through the night into peak, start: "2025-10-07 22:00:00", minutes: 660, peak: 120, off_peak: 540}
- {tariff: ctc, section: 6.7.5, note: three weekdays of 15 peak hours, start: "2025-10-06 12:00:00", minutes: 4320, peak: 2700, off_peak: 1620}
- {tariff: ctc, section: 6.7.5, note: a 23-hour Sunday reaches Monday 08:00 after 31 hours, start: "2026-03-08 00:00:00", minutes: 1920, peak: 60, off_peak: 1860}
- {tariff: ctc, section: 6.7.5, note: a 25-hour Sunday reaches it after 33, start: "2025-11-02 00:00:00", minutes: 2040, peak: 60, off_peak: 1980}
- {tariff: ctc, section: 6.7.5, note: after the clocks changed, start: "2026-03-08 23:00:00", minutes: 600, peak: 60, off_peak: 540}
- {tariff: sprint, note: no off-peak terms, start: "2025-10-05 02:00:00", minutes: 10, peak: 10, off_peak: 0}
