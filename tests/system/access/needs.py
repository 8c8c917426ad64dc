"""What each route needs. A line gives methods, a need, and the routes by name; `{a,b}` stands for each in turn.

open: nothing. user: a login, or a token that reads. member: a role on the site. superuser: that, and no token.
author: whoever made the proposal, which no caller did.
The others are abilities. `-` after one says that the route saves nothing, whatever the method.
"""

import re

PAGES = """
GET POST  open-       healthz readyz login
GET POST  user-       home all-sites
GET       open-       api-docs sign-on-callback help help-{page,terms}
POST      open-       sign-on
GET POST  open-       sign-on-link
GET       user-       sites password
POST      user        logout password
POST      superuser   sites

GET POST  read-       overview job audit settings imports guide review philosophy-version
GET POST  read-       alarms alarm alarm-{count,behaviour,performance,suggestions} claims claim claim-{remedies,demands} scenarios scenario
GET POST  read-       units
GET       read-       unit
POST      edit        unit
GET POST  read-       journal-{history,layouts} register-export scenario-export report-{file,workbook}
GET POST  read-       dcs-{audits,audit,change-list} evidence evidence-{due,records} drill-{plans,plan,cards}
GET POST  read-       methods methods-validation method workshop consoles console
GET POST  read-       console-{rate,trend,shifts,priorities,bad-actors,chattering,fleeting,stale,possibly-stale,standing,shelved}
GET POST  read-       console-{unauthorised,floods,sequence,pairs,unregistered,events,alarm,workbook}
GET       read-       tokens components component rulings worksheet philosophy workshops manual reports
POST      read-       worksheet-preview
POST      read        tokens manual reports

GET POST  ingest      import-{journal,dcs-config}

GET POST  edit        {console,alarm,claim,scenario,unit}-{new,edit} import-{register,scenarios,evidence,columns}
GET POST  edit        journal-{again,mapping} {register,scenarios,evidence,dcs-config}-mapping evidence-new drill-plan-new drill
GET POST  edit        workshop-{item,copy,template}
GET POST  edit-       workshop-{matrix,suggestions}
POST      edit-       claim-preview new-claim-preview
POST      edit        {alarm,claim,scenario,unit}-{submit,discard,retire} alarm-bulk-edit saved-filter-{new,remove}
POST      edit        journal-layout-remove import-confirm dcs-add-unregistered drill-runners worksheet worksheet-remove
POST      edit        import-{answers,again}
POST      edit        philosophy claim-remedy workshops alarm-template-remove
POST      edit        workshop-{submit,attendees,attendees-repeat,attendee-remove,actions,action,item-actions}

POST      approve     {alarm,claim,scenario,unit}-{approve,reject} review-batch components component components-generic
GET POST  read-       near-matches
GET POST  read-       unit-{timeline,signal-rows} console-likely-designs console-likely-designs-summary
GET       read-       unit-signal
POST      read-       unit-signal-preview
POST      edit        unit-signal console-likely-designs-draft
GET POST  read-       dcs-{changes,change-count,change-list-csv}
POST      edit        dcs-changes-{tick,untick} top-workshop register-from-journal alarm-split alarm-split-withdraw
GET       read-       alarm-split
GET POST  read-       console-shared-names console-designed
POST      approve     dcs-snapshot-withdraw near-match-decide
POST      approve     journal-read-{again,all-again}
POST      approve     rulings ruling-withdraw journal-withdraw evidence-withdraw
GET POST  read-       proposals proposal
POST      approve     proposal-{accept,reject}
POST      author      proposal-withdraw
GET       read-       {evidence,alarm,claim,scenario}-attachments
POST      edit        {evidence,alarm,claim,scenario}-attachments
GET POST  read-       attachment-file
POST      approve     attachment-withdraw
GET POST  read-       permits permit
GET POST  edit        permit-{new,extend}
POST      edit        permit-close
POST      approve     permit-{approve,reject}
GET POST  read-       replay plan plan-design console-work workshop-forecast
GET       read-       console-{replay,plan}
POST      read-       review-forecast
POST      read        console-replay
GET POST  edit        plan-line
POST      edit        console-plan plan-{lines,restore} planned-work
GET POST  edit        report-schedule-{new,edit}
POST      edit        report-schedule-remove

GET POST  read-       feeds
POST      edit        feed-remove

GET POST  administer  site-settings members member-password
POST      administer  member-remove token-revoke
"""

REST = """
GET       open-       schema
GET       user-       sites overview methods method
POST      user-       method
POST      superuser   sites

GET       read-       site job job-list auditentry-list token-list console-{list,detail} savedfilter-list notices priority-actions
GET       read-       {alarm,claim,scenario,unit}-{list,detail,revisions} alarm-limits component-{list,detail} ruling-list worksheet
GET       read-       journal-{import,layout}-{list,detail} register-export scenario-export dcs-{audit,change-list}
GET       read-       evidence-{list,due} drillplan-{list,detail,cards,drills} risk-{list,detail} guide manuals
GET       read-       workshop-{list,detail} item-{list,detail,like,suggestions} {attendee,actionitem,alarmtemplate}-list
GET       read-       philosophy-{list,detail,presets} review verdict-{list,detail,history,demands,sensitivity}
GET       read-       reports report-{file,workbook}
GET       read-       performance-{list,detail,alarm,workbook,priorities,days,bad-actors,chattering,fleeting,stale,standing}
GET       read-       performance-{possibly-stale,shelved,unauthorised,floods,pairs,unregistered,trend,shifts,rate,sequence,events}
GET       read-       {register,scenarios,evidence,dcs-config}-mapping
POST      read-       claim-preview review-preview
POST      read        reports manuals
POST      member      token-list

POST      ingest      import-{journal,dcs-config} events

GET       read-       unit-grid
POST      edit        unit-grid
GET POST  edit-       journal-mapping
POST      edit        console-list {alarm,claim,scenario,unit}-{list,submit,discard,retire} review-{submit,discard,retire}
POST      edit        alarm-bulk-edit savedfilter-list journal-{again,layout-list} import-{register,scenarios,evidence}
POST      edit        dcs-add-unregistered evidence-list drillplan-{list,results} claim-remedy workshop-{list,submit}
POST      edit        item-{apply-template,copy,rationalize} attendee-{list,repeat} {actionitem,alarmtemplate}-list
PATCH     edit        {console,alarm,claim,scenario,unit,actionitem}-detail {register,scenarios,evidence,dcs-config}-mapping
POST      edit        import-again
PUT       edit        drillplan-runners worksheet
DELETE    edit        {savedfilter,journal-layout,attendee,alarmtemplate}-detail worksheet

POST      approve     {alarm,claim,scenario,unit,review}-{approve,reject} component-{list,generic} ruling-{list,withdraw}
POST      approve     journal-import-read-{again,all-again}
POST      approve     journal-import-{withdraw,withdraw-all} evidence-withdraw philosophy-list
GET       read-       dcs-snapshot-list near-matches
POST      approve     dcs-snapshot-withdraw near-matches near-match-pattern
PATCH     approve     component-detail
GET       read-       dcs-{changes,change-list-csv}
POST      edit        dcs-changes-{tick,untick} top-workshop register-from-journal alarm-split alarm-split-withdraw
GET       read-       alarm-split performance-shared-names
GET       read-       performance-{designed,designed-by-tag,unauthorised-by-tag}
GET       read-       unit-{timeline,signal-rows} performance-likely-designs
POST      read-       unit-signal-preview
POST      edit        performance-likely-designs-draft
GET       read-       proposal-{list,detail}
POST      approve     proposal-{accept,reject}
POST      author      proposal-withdraw
GET       read-       {evidence,alarm,claim,scenario}-attachments attachment-{list,detail,file}
POST      edit        {evidence,alarm,claim,scenario}-attachments
POST      approve     attachment-withdraw
GET       read-       permit-{list,detail,effects}
POST      edit        permit-{list,close}
POST      approve     permit-{approve,reject}
GET       read-       {replay,plan,planned-work}-{list,detail} plan-design
POST      read-       forecasts
POST      read        replay-list
POST      edit        replay-file plan-{list,work} planned-work-{done,drop}
PATCH     edit        planned-work-detail
GET       read-       reportschedule-{list,detail,reports}
POST      edit        reportschedule-list
PATCH DELETE edit     reportschedule-detail

GET       read-       feed-{list,configuration}
POST      ingest      feed-report
DELETE    edit        feed-detail

GET POST  administer  membership-list
POST      administer  membership-password
PATCH     administer  site
DELETE    administer  {membership,token}-detail
"""


def needs(table):
    """From (route, method) to its need."""
    found = {}
    for methods, need, names in re.findall(r"^([A-Z ]+) ([a-z-]+) +(.+)$", table, re.MULTILINE):
        found |= {
            (name, method): need for word in names.split() for name in _expanded(word) for method in methods.split()
        }
    return found


def _expanded(word):
    if not (braces := re.search(r"\{(.*?)\}", word)):
        return [word]
    return [name for part in braces[1].split(",") for name in _expanded(word.replace(braces[0], part, 1))]


NEEDS = {False: needs(PAGES), True: needs(REST)}


def need_of(route, method):
    return NEEDS[route.is_rest].get((route.name, method))
