# Erlang B at 1%: 10 trunks carry 4.46 erlangs, and 11 carry 5.16.
- case: ctc, section 5.3(A), the heaviest 20 days
  quote: capacity --tariff ctc --minutes
  gives:
    "10 300 300 300 300 300 300 300 300 300 300 280 280 280 280 280 280 280 280 280 280 50": "290"
- case: irec, section 4.3.1, a busy hour of 55 minutes
  quote: capacity --tariff irec --minutes
  gives:
    "55 55 55 55 55 55 55 55 55 55 55 55 55 55 55 55 55 55 55 55": "55"
