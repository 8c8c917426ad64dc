"""Management of change (MOC): the drafts and proposals that wait for approval, and what approving them would do."""
