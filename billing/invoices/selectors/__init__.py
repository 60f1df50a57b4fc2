from billing.invoices.selectors.invoices import invoice_json, invoice_text, issued_invoices

__all__ = ["invoice_json", "invoice_text", "issued_invoices"]
