"""Who may see what: accounts, roles, the policy, the gate and the audit trail."""
