# `quote outage`. Each row is minutes out, then the credit.
- case: ctc 12, section 2.4.3, special access
  quote: outage --tariff ctc --service dedicated --monthly 296.65 --minutes
  gives: {29: "0.00", 45: "0.21", 46: "0.41", 616: "4.33"}
- case: ctc 12, section 2.4.3, an unmeasured line
  quote: outage --tariff ctc --service switched --monthly 167.85 --minutes
  gives: {1439: "0.00", 2160: "5.60", 2161: "11.19"}
- case: united 9, section 2.4.4, DS3 entrance facility
  quote: outage --tariff united --service dedicated --monthly $1,282.50 --minutes
  gives: {29: "0.00", 45: "0.00", 46: "1.78", 315: "8.91"}
- case: united 9, section 2.4.4, surrendered
  quote: outage --tariff united --service dedicated --monthly 1282.50 --surrendered --minutes
  gives: {301: "9.80"}
- case: united 9, section 2.4.4, end office port
  quote: outage --tariff united --service switched --monthly 116.40 --minutes
  gives: {1380: "0.00", 2160: "3.88", 2175: "7.76"}
- case: united, section 2.4.4, forty days earn one month
  quote: outage --tariff united --service switched --monthly 116.40 --minutes
  gives: {57600: "116.40"}
- case: irec 12, section 2.4.3(B), special access
  quote: outage --tariff irec --issuer columbine --service dedicated --monthly 478 --minutes
  gives: {29: "0.00", 45: "0.33", 46: "0.66", 316: "3.65"}
- case: irec 12, section 2.4.3(B), switched
  quote: outage --tariff irec --service switched --monthly 450 --minutes
  gives: {1439: "0.00", 2160: "15.00", 2161: "30.00"}
- case: lumen 11, section 2.4.5, switched
  quote: outage --tariff lumen --service switched --monthly 300 --minutes
  gives: {1439: "0.00", 2160: "10.00", 2175: "20.00"}
- case: lumen 11, section 2.4.5, entrance facility
  quote: outage --tariff lumen --service dedicated --monthly 900 --minutes
  gives: {45: "0.00", 46: "1.25", 196: "4.38"}
- case: lumen 11, section 2.4.5, surrendered
  quote: outage --tariff lumen --service dedicated --monthly 900 --surrendered --minutes
  gives: {61: "1.88"}
- case: sprint, section 2.4, which defines no credit
  quote: outage --tariff sprint --service dedicated --monthly 900 --minutes
  gives: {6000: "0.00"}
